/* The widths of lines of text that were measured lately. Choosing ticks measures the same few
 * labels hundreds of times, and each measure is a round trip to a painter. Any thread may call. */
#ifndef SERVER_FIGURE_WIDTHS_H
#define SERVER_FIGURE_WIDTHS_H

#include <stdbool.h>

/* `size` is the font's, in pixels. */
bool widths_find(const char *line, double size, bool bold, double *width);
void widths_keep(const char *line, double size, bool bold, double width);

#endif
