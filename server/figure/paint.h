/* Paints a canvas through Cairo. In every format a drawing keeps its own pixels, one for one. */
#ifndef SERVER_FIGURE_PAINT_H
#define SERVER_FIGURE_PAINT_H

#include "server/base/bytes.h"
#include "server/figure/canvas.h"

/* Paints it and clears it, on failure too. On success the caller frees out->data. */
bool paint_canvas(Canvas *canvas, FigureFormat format, Bytes *out, Job *job, Error *error);

#endif
