/* Finishes the SVG document in which Cairo painted a canvas's lines and images. */
#ifndef SERVER_FIGURE_SVG_H
#define SERVER_FIGURE_SVG_H

#include "server/base/bytes.h"
#include "server/figure/canvas.h"

/* Appends the document with the canvas's title and text as elements, since Cairo would write only
 * their outlines, and with ids that do not depend on what the process painted before. `corner` is
 * the page's, on the canvas. False when out of memory. */
bool svg_finish(const char *painted, const Canvas *canvas, Point corner, Bytes *svg);

#endif
