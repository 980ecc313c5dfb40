/* From a dataset and parameters to a Drawing, for a full view or for the tiles of a zoom level.
 * Routes, commands and figures all draw through it. Any number of pictures may be open at once. */
#ifndef SERVER_PICTURE_PICTURE_H
#define SERVER_PICTURE_PICTURE_H

#include "server/picture/frame.h"
#include "server/picture/ranked.h"

/* Points into itself, so it must not be copied or moved while open. A copy of `drawing` with
 * another `rect` is fine, on any thread. */
typedef struct {
    Drawing drawing; /* ready for png_of_drawing or render_draw */
    Style style;     /* in force: the chosen phi, and each cluster's hue and light */
    Ranked ranked;   /* its `groups` is what figures and legends take */
    uint32_t *highlight;

} Picture;

/* Borrows `dataset`, the bound `params`, and `memo` (NULL to keep nothing) until picture_close.
 * A full view is drawn whole. At a zoom level (params_use_zoom) the colour scale and an automatic
 * phi are the level's, and picture_tile says what to draw. On failure there is nothing to close. */
bool picture_open(Picture *picture, const Dataset *dataset, const Params *params, const Memo *memo,
                  Job *job, Error *error);
void picture_close(Picture *picture);

#endif
