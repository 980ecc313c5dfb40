/* Measures text and sets it on a canvas. */
#ifndef SERVER_FIGURE_TEXT_H
#define SERVER_FIGURE_TEXT_H

#include "server/figure/canvas.h"

/* Makes any bytes fit for Pango and XML. Line breaks become '\n', other control characters a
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

#endif
