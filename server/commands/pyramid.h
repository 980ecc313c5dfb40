/* Finds the tiles of a zoom level that may hold ink, by descending from tile 0/0/0 and passing over
 * every tile that is certainly empty. Its memory is this struct, whatever the number of tiles. */
#ifndef SERVER_COMMANDS_PYRAMID_H
#define SERVER_COMMANDS_PYRAMID_H

#include "server/picture/picture.h"

typedef struct {
    int zoom;
    int64_t x, y;
} TileId;

typedef struct {
    Drawing drawing;
    int zoom;
    /* Each step down takes one tile off the stack and puts four on. */
    TileId stack[3 * PARAMS_MAX_ZOOM + 1];
    int depth;
} Pyramid;

/* `level` is a drawing of any tile of that zoom level. What it points to is borrowed. */
void pyramid_start(Pyramid *pyramid, const Drawing *level, int zoom);

/* The next tile, close to the last where it can be. False after the last. */
bool pyramid_next(Pyramid *pyramid, TileId *tile);

#endif
