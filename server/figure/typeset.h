/* Shapes one line of clean text with Pango: in DejaVu Sans, and in any installed font for what that
 * lacks. GLib ends the process if memory runs out, so go through painter.h. */
#ifndef SERVER_FIGURE_TYPESET_H
#define SERVER_FIGURE_TYPESET_H

#include "server/figure/canvas.h"

#include <cairo.h>

/* In pixels, before any turn. */
double typeset_width(const char *line, Font font, double unit);

/* Paints a text item's line from the origin rightwards, in the current colour. */
void typeset_show(cairo_t *cairo, const CanvasItem *item, double unit);

/* The same on pixels, where Cairo would move each letter to a whole one and space them unevenly. */
cairo_status_t typeset_show_finely(cairo_t *cairo, const CanvasItem *item, double unit);

#endif
