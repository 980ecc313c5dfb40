/* The way to Pango and Cairo. Both can crash when an allocation fails, so a program that must live
 * on has them run in child processes, the painters. Any number of threads may call at once: each
 * takes an idle painter, or starts one. */
#ifndef SERVER_FIGURE_PAINTER_H
#define SERVER_FIGURE_PAINTER_H

#include "server/base/bytes.h"
#include "server/figure/canvas.h"

/* From now on, work goes to painters, which are this program run as `linelight painter`. Until
 * then, and where it cannot be run again, the calling thread does it. */
void painters_start(void);

/* Ends them and waits. None may be at work. */
void painters_stop(void);

/* The width of a line of clean text, as typeset_width gives it. */
bool painter_measure(const char *line, Font font, double unit, double *width, Error *error);

/* Fills the empty `out` with what surface_paint writes. */
bool painter_paint(const Page *page, Bytes *out, Job *job, Error *error);

#endif
