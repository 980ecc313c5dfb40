/* Where each part of a figure goes. Each is placed clear of those before it, so none overlap. */
#ifndef SERVER_FIGURE_LAYOUT_H
#define SERVER_FIGURE_LAYOUT_H

#include "server/figure/colour_bar.h"

/* Initialises the canvas, which borrows `bar`. The picture's corner is at (0, 0). */
void figure_lay_out(const Figure *figure, const ColourBar *bar, Canvas *canvas);

#endif
