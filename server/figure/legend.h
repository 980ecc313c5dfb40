/* The colour scale of a drawing, as data and as a picture. Any number of calls may run at once. */
#ifndef SERVER_FIGURE_LEGEND_H
#define SERVER_FIGURE_LEGEND_H

#include "engine/render/render.h"
#include "server/base/bytes.h"
#include "server/model/content.h"

#include <jansson.h>

/* The drawing is that of a full render or of any tile of a zoom level. Its histogram is computed
 * if it is NULL and the scale needs one. `groups` names clusters made from a category column: give
 * the dataset's groups with `clusters=group`, and NULL otherwise. */

/* {"scale": "power" | "log" | "eq_hist", "exponent": number | null, "vmax", "weight", "unit",
 *  "stops": [{"t", "density", "color": "#rrggbb" | null}],
 *  "ticks": [{"t", "density", "label"}],
 *  "clusters": [{"cluster", "name", "hue", "lines", "colors": ["#rrggbb", ...]}]}
 * Stops are evenly spaced in t. With clusters their "color" is null, and each cluster that is drawn
 * has a colour for each stop; without, "clusters" is empty. The caller releases the result. */
json_t *legend_json(const Drawing *drawing, const Names *groups, Job *job, Error *error);

/* A horizontal colour bar, or one for each cluster, on the style's background. On success the
 * caller frees png->data. */
bool legend_png(const Drawing *drawing, const Names *groups, Bytes *png, Job *job, Error *error);

#endif
