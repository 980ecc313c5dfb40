/* Measures text and sets it on a canvas. */
#ifndef SERVER_FIGURE_TEXT_H
#define SERVER_FIGURE_TEXT_H

#include "server/figure/canvas.h"

#define TEXT_FAMILY "DejaVu Sans"

/* Makes any bytes fit for Cairo and XML. Line breaks become '\n', other control characters a
 * space, and what is not a character U+FFFD. A text that is too long ends in an ellipsis. */
void text_clean(const char *text, char clean[FIGURE_MAX_TEXT + 1]);

/* These take one line of clean text. Sizes are in pixels, before any turn. */
double text_width(Canvas *canvas, const char *line, Font font);
double text_height(const Canvas *canvas, Font font);
Box text_put(Canvas *canvas, const char *line, Font font, Point at, Align x, Align y);

/* Any text as one clean line, cut with an ellipsis where it is wider than `width`. */
void text_shorten(Canvas *canvas, const char *text, Font font, double width,
                  char line[FIGURE_MAX_TEXT + 1]);

/* Sets any text in centred lines of at most `width`, along a side of `box` and `gap` beyond all
 * that is on that side. ALIGN_START is under the box, or on its right for a turned font, and
 * ALIGN_END is opposite. */
void text_put_block(Canvas *canvas, const char *text, Font font, double width, Box box, Align align,
                    double gap);

/* Where the item's line starts, ends or has its middle on its baseline, as `align` says. */
Point text_anchor(const CanvasItem *item, Align align);

/* Paints the item's line from the origin rightwards, in the current colour. */
void text_show(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item);

/* The same on pixels, where Cairo would move each letter to a whole one and space them unevenly. */
cairo_status_t text_show_finely(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item);

#endif
