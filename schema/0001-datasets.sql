-- Format 1. docs/storage.md defines the arrays, the version and the checksums.

-- Lines, stored once however many names they have.
CREATE TABLE content (
    version      TEXT NOT NULL PRIMARY KEY,
    kind         INTEGER NOT NULL, -- 0 geographic, 1 series, 2 plane
    x_is_time    INTEGER NOT NULL,
    y_is_log     INTEGER NOT NULL,
    input_points INTEGER NOT NULL,
    grid_width   INTEGER NOT NULL,
    grid_height  INTEGER NOT NULL,
    radius       INTEGER NOT NULL,
    line_count   INTEGER NOT NULL,
    part_count   INTEGER NOT NULL,
    point_count  INTEGER NOT NULL,
    id_bytes     INTEGER NOT NULL,
    group_count  INTEGER NOT NULL,
    group_bytes  INTEGER NOT NULL,
    bounds_x0 REAL NOT NULL, bounds_y0 REAL NOT NULL, bounds_x1 REAL NOT NULL, bounds_y1 REAL NOT NULL,
    view_x0   REAL NOT NULL, view_y0   REAL NOT NULL, view_x1   REAL NOT NULL, view_y1   REAL NOT NULL,
    checksum     INTEGER NOT NULL
) WITHOUT ROWID;

-- Little-endian arrays, in pieces.
CREATE TABLE chunk (
    version  TEXT NOT NULL REFERENCES content ON DELETE CASCADE,
    array    TEXT NOT NULL,
    start    INTEGER NOT NULL, -- in bytes
    checksum INTEGER NOT NULL,
    bytes    BLOB NOT NULL,
    PRIMARY KEY (version, array, start)
);

-- The ranking that an upload commits with its lines, in pieces.
CREATE TABLE ranking (
    version  TEXT NOT NULL REFERENCES content ON DELETE CASCADE,
    options  TEXT NOT NULL,
    method   INTEGER NOT NULL,
    start    INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    bytes    BLOB NOT NULL,
    PRIMARY KEY (version, options, method, start)
);

CREATE TABLE dataset (
    name     TEXT NOT NULL PRIMARY KEY,
    version  TEXT NOT NULL REFERENCES content,
    stored   INTEGER NOT NULL, -- Unix seconds
    checksum INTEGER NOT NULL,
    report   TEXT NOT NULL     -- JSON: how the upload was read
);
CREATE INDEX dataset_by_version ON dataset (version);

-- What can be computed again. Any row may be deleted at any time.
CREATE TABLE derived (
    version  TEXT NOT NULL REFERENCES content ON DELETE CASCADE,
    kind     TEXT NOT NULL,
    options  TEXT NOT NULL,
    method   TEXT NOT NULL,
    used     INTEGER NOT NULL, -- the lowest goes first
    cost     INTEGER NOT NULL, -- bytes counted against the bound
    checksum INTEGER NOT NULL,
    bytes    BLOB NOT NULL,
    PRIMARY KEY (version, kind, options)
);
CREATE INDEX derived_by_use ON derived (used, cost);
