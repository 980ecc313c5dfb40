-- Format 2: lines may have times and attributes. Their arrays are further rows of `chunk`.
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
