/* What a drawing's colours stand for, and the bar that shows it. */
#ifndef SERVER_FIGURE_COLOUR_BAR_H
#define SERVER_FIGURE_COLOUR_BAR_H

#include "server/figure/axes.h"

/* Points into itself, so it must not be copied or moved. */
typedef struct {
    Drawing drawing; /* with a histogram, where its scale needs one */
    const Names *groups;
    ResolvedScale tone;
    int ramp_count;
    int cluster[CLUSTERS_MAX]; /* of each ramp, from 0; -1 for the one ramp of a colormap */
    Histogram histogram;
} ColourBar;

/* Borrows all that `drawing` and `groups` point to. On failure there is nothing to close. */
bool colour_bar_open(ColourBar *bar, const Drawing *drawing, const Names *groups, Job *job,
                     Error *error);
void colour_bar_close(ColourBar *bar);

/* An axis of density, without its sizes. */
Axis colour_bar_axis(const ColourBar *bar);

/* What density counts, such as "Lines per pixel". */
const char *colour_bar_unit(const ColourBar *bar);

void colour_bar_ramp(const ColourBar *bar, int ramp, Colormap *colormap);
Rgba colour_bar_colour(const Colormap *colormap, double t);

/* The name of a ramp's cluster, perhaps in `buffer`. */
const char *colour_bar_name(const ColourBar *bar, int ramp, char buffer[DECIMAL_TEXT_SIZE]);

/* The bar with its ticks and unit, upright on the right of `plot`. */
void colour_bar_put_beside(const ColourBar *bar, Canvas *canvas, Box plot);

/* Names the clusters and the highlight, if there are any, under everything on the canvas. */
void colour_bar_put_key(const ColourBar *bar, Canvas *canvas, Box plot);

/* The bar alone and level, with each cluster's name beside its ramp. */
void colour_bar_put_alone(const ColourBar *bar, Canvas *canvas);

#endif
