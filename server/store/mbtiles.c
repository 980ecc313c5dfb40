#include "server/store/mbtiles.h"

#include "server/store/staged.h"

#include <stdlib.h>

struct Mbtiles {
    Staged file;
};

/* The application id is "MPBX", from the specification. */
static const char SCHEMA[] =
    "PRAGMA application_id = 0x4d504258; BEGIN;"
    "CREATE TABLE metadata (name TEXT, value TEXT);"
    "CREATE UNIQUE INDEX name ON metadata (name);"
    "CREATE TABLE tiles (zoom_level INTEGER, tile_column INTEGER, tile_row INTEGER, tile_data "
    "BLOB);"
    "CREATE UNIQUE INDEX tile_index ON tiles (zoom_level, tile_column, tile_row)";

Mbtiles *mbtiles_create(const char *path, Error *error) {
    Mbtiles *mbtiles = malloc(sizeof *mbtiles);
    if (!mbtiles) {
        error_memory(error);
        return NULL;
    }
    if (staged_open(&mbtiles->file, path, error) && sql_script(mbtiles->file.db, SCHEMA, error))
        return mbtiles;
    mbtiles_destroy(mbtiles);
    return NULL;
}

bool mbtiles_set(Mbtiles *mbtiles, const char *name, const char *value, Error *error) {
    return sql_run(mbtiles->file.db, "REPLACE INTO metadata VALUES (?, ?)",
                   SQL_VALUES(SQL_TEXT(name), SQL_TEXT(value)), error);
}

bool mbtiles_add(Mbtiles *mbtiles, int zoom, int64_t x, int64_t y, const void *data, size_t size,
                 Error *error) {
    int64_t row = (INT64_C(1) << zoom) - 1 - y;
    return sql_run(
        mbtiles->file.db, "INSERT INTO tiles VALUES (?, ?, ?, ?)",
        SQL_VALUES(SQL_INTEGER(zoom), SQL_INTEGER(x), SQL_INTEGER(row), SQL_BLOB(data, size)),
        error);
}

bool mbtiles_finish(Mbtiles *mbtiles, Error *error) {
    return sql_script(mbtiles->file.db, "COMMIT", error) && staged_publish(&mbtiles->file, error);
}

void mbtiles_destroy(Mbtiles *mbtiles) {
    if (!mbtiles)
        return;
    staged_clear(&mbtiles->file);
    free(mbtiles);
}
