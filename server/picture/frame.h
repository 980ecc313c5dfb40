/* Which ground a picture shows, and on how many pixels. */
#ifndef SERVER_PICTURE_FRAME_H
#define SERVER_PICTURE_FRAME_H

#include "engine/render/render.h"
#include "server/params/params.h"

enum { PICTURE_TILE_SIZE = 256 };

/* The view that bound parameters ask for: their zoom level if they have one, else bbox, width
 * and height. Needs no lines. */
bool picture_view(const Summary *summary, const Params *params, View *view, Error *error);

/* A full view's box in data units, as `bbox` would give it. */
Box picture_box(const Params *params, const View *view);

/* The rectangle of a tile of the level, for `drawing.rect`. */
Rect picture_tile(const Params *params, int64_t x, int64_t y);

#endif
