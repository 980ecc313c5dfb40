-- Format 2: live datasets, and times and attributes, whose arrays are further rows of `chunk`.
-- With these columns all 0, a row has the version and the checksum that it had in format 1.

ALTER TABLE content ADD COLUMN times           INTEGER NOT NULL DEFAULT 0; -- 1 counted, 2 Unix
ALTER TABLE content ADD COLUMN attribute_count INTEGER NOT NULL DEFAULT 0;
ALTER TABLE content ADD COLUMN attribute_bytes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE content ADD COLUMN text_count      INTEGER NOT NULL DEFAULT 0;
ALTER TABLE content ADD COLUMN text_bytes      INTEGER NOT NULL DEFAULT 0;
ALTER TABLE content ADD COLUMN first_time      REAL    NOT NULL DEFAULT 0;
ALTER TABLE content ADD COLUMN last_time       REAL    NOT NULL DEFAULT 0;

-- Results of format 1 that can be wrong, and are computed again when they are needed: those of maps
-- with a step of 360 degrees, which it took for a dot, and any phi chosen under a rank_bbox.
DELETE FROM ranking WHERE version IN
    (SELECT version FROM content WHERE kind = 0 AND bounds_x1 - bounds_x0 >= 360);
DELETE FROM derived WHERE version IN
    (SELECT version FROM content WHERE kind = 0 AND bounds_x1 - bounds_x0 >= 360)
    OR (kind = 'phi' AND instr(options, '&rank_bbox=') > 0);

-- A live dataset is a list of segments. Its row of `content` has a summary, and no chunks.
CREATE TABLE manifest (
    name     TEXT NOT NULL PRIMARY KEY REFERENCES dataset ON DELETE CASCADE,
    upload   TEXT REFERENCES content, -- the plain upload that is its first segment, if one is
    retain   REAL,                    -- as in `bytes`, so that it can be described; NULL for ever
    checksum INTEGER NOT NULL,
    bytes    BLOB NOT NULL
);

-- Its other segments, in pieces.
CREATE TABLE segment (
    name     TEXT NOT NULL REFERENCES dataset ON DELETE CASCADE,
    number   INTEGER NOT NULL,
    start    INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    bytes    BLOB NOT NULL,
    PRIMARY KEY (name, number, start)
);
