// The shapes of the daemon's answers, and of the two kinds of plot. Only the type checker reads this.

/** @typedef {[number, number, number, number]} Box x0, y0, x1, y1 */
/** @typedef {Record<string, string>} Params */

/**
 * @typedef {object} Dataset
 * @property {string} name
 * @property {string} version
 * @property {string} etag
 * @property {boolean} live
 * @property {number | null} retain in seconds
 * @property {'geographic' | 'series' | 'plane'} kind
 * @property {number} lines
 * @property {number} points
 * @property {Box} bounds
 * @property {Box} view
 * @property {[number, number]} grid
 * @property {'number' | 'time'} x_type
 * @property {'linear' | 'log'} y_scale
 * @property {[number, number] | null} time_range
 * @property {'number' | 'time' | null} time_type
 * @property {Attribute[]} attributes those that the upload kept
 * @property {{columns?: Record<string, unknown>} & Record<string, unknown>} read_as
 * @property {Record<string, number>} skipped
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Scores
 * @property {string} id
 * @property {number | null} rank
 * @property {number | null} outlierness
 * @property {number} neighbors
 * @property {number} points
 * @property {Record<string, Value>} attributes
 * @property {string} [group]
 * @property {number} [anomaly] under rank_by=anomaly
 * @property {number | null} [score] where an attribute ranks the lines
 */

/**
 * @typedef {Scores & {length: number, start?: number | null, end?: number | null,
 *   times: number[] | number[][] | null}} LineFacts
 */

/**
 * @typedef {object} Anomaly
 * @property {string} id
 * @property {number} anomaly
 * @property {boolean} flagged
 * @property {string} reason
 * @property {string} text
 * @property {number | null} from
 * @property {number | null} to
 * @property {Box | null} bbox
 * @property {string[]} nearest
 * @property {Record<string, Value>} attributes
 */

/** @typedef {string | number | null} Value of an attribute; null where it is missing */

/**
 * @typedef {object} Attribute
 * @property {string} name
 * @property {'text' | 'number' | 'time'} type
 * @property {string} [unit] of one that every line has
 */

/** @typedef {{from: number, to: number, lines: number}} Bin */

/**
 * @typedef {object} Histogram
 * @property {number} total
 * @property {number} missing
 * @property {number} [distinct]
 * @property {Bin[]} [bins]
 * @property {{value: Value, lines: number}[]} [values]
 */

/** @typedef {number[][][]} Parts of a line, whose points are x, y and perhaps a time */

/**
 * @typedef {{type: 'LineString', coordinates: number[][]}
 *   | {type: 'MultiLineString', coordinates: number[][][]}} Geometry
 */
/** @typedef {{geometry: Geometry, properties: LineFacts}} Feature */
/** @typedef {{cluster: number, hue: number, lines: number, name?: string | null}} Cluster */

/**
 * @typedef {object} Legend
 * @property {string} unit
 * @property {{color: string | null}[]} stops
 * @property {{t: number, label: string}[]} ticks
 * @property {{name: string, colors: string[]}[]} clusters
 */

/**
 * What a map and a chart have in common.
 * @typedef {object} Plot
 * @property {() => import('./frame.js').Frame} frame what is in view now
 * @property {(style: Params) => Params} scope the parameters that make the daemon measure what is drawn
 * @property {() => Params} extent the parameters of a full render of what is in view
 * @property {(style: Params, signal: AbortSignal) => Promise<void>} draw
 * @property {(dataset: Dataset) => void} follow takes a later version, which the next draw shows
 * @property {(place: string) => void} goTo a place as the page's address holds it; '' for home
 * @property {(box: Box) => void} fit
 * @property {(steps: number) => void} zoom
 * @property {(right: number, down: number) => void} pan by pixels
 * @property {() => void} resize
 * @property {() => void} remove
 */

/**
 * @typedef {object} PlotEvents
 * @property {() => void} moving the frame has changed
 * @property {(place: string) => void} moved the user has chosen another place
 * @property {(column: number, row: number) => void} clicked
 */

export {};
