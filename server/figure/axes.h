/* Ticks and their labels along the sides of a box. */
#ifndef SERVER_FIGURE_AXES_H
#define SERVER_FIGURE_AXES_H

#include "server/figure/canvas.h"
#include "server/figure/ticks.h"

typedef enum { SIDE_BOTTOM, SIDE_LEFT, SIDE_RIGHT } Side;

/* Takes from `axis` what it shows, and settles its sizes here. Leaves the ticks in `ticks`. */
void axes_put(Canvas *canvas, Box box, Side side, Axis axis, Ticks *ticks);

/* Any text, or NULL, beyond all that is on that side of the box. */
void axes_label(Canvas *canvas, Box box, Side side, const char *text);

/* Any text, or NULL, above all that is over the box. It is also the document's title. */
void axes_title(Canvas *canvas, Box box, const char *text);

enum { KEY_MAX_ENTRIES = CLUSTERS_MAX + 1 };

/* One entry of a key: a stroke and what it stands for. */
typedef struct {
    Pen pen;
    char name[FIGURE_MAX_TEXT + 1]; /* one line of clean text */
} KeyEntry;

/* Under everything on the canvas, in as few rows as fit the box. */
void axes_key(Canvas *canvas, Box box, const KeyEntry *entries, int count);

#endif
