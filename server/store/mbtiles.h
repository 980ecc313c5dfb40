/* Writes an MBTiles 1.3 file, in memory that does not grow with the number of tiles. One thread
 * at a time may use it. */
#ifndef SERVER_STORE_MBTILES_H
#define SERVER_STORE_MBTILES_H

#include "engine/base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct Mbtiles Mbtiles;

/* Writes beside `path`, which is left alone until mbtiles_finish. */
Mbtiles *mbtiles_create(const char *path, Error *error);

/* One row of metadata. The format needs "name" and "format", and clients expect "bounds",
 * "center", "minzoom", "maxzoom" and "type". */
bool mbtiles_set(Mbtiles *mbtiles, const char *name, const char *value, Error *error);

/* `y` counts from the north, as in a tile URL. The file counts from the south. */
bool mbtiles_add(Mbtiles *mbtiles, int zoom, int64_t x, int64_t y, const void *data, size_t size,
                 Error *error);

/* Puts the file in place, whole and fsynced. Only mbtiles_destroy may follow. */
bool mbtiles_finish(Mbtiles *mbtiles, Error *error);

/* Removes an unfinished file. */
void mbtiles_destroy(Mbtiles *mbtiles);

#endif
