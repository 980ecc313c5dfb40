/* What a figure shows, and the formats that it can take. */
#ifndef SERVER_FIGURE_SPEC_H
#define SERVER_FIGURE_SPEC_H

#include "engine/render/render.h"
#include "server/model/content.h"

/* The most bytes in a title or an axis label. More is an ERROR_PARAMETER. */
enum { FIGURE_MAX_TEXT = 500 };

typedef enum { FIGURE_PNG, FIGURE_SVG, FIGURE_PDF } FigureFormat;

/* Everything is borrowed for the length of a call. */
typedef struct {
    /* A whole picture, which keeps its size: the margins come on top. Its histogram is computed
     * if it is NULL and the scale needs one. */
    const Drawing *drawing;
    const Summary *summary;
    const Names *groups; /* the dataset's groups with `clusters=group`, else NULL */
    /* Any text. NULL gives no title, and the names of the file's columns as axis labels, except on
     * a map. An empty text gives no label. */
    const char *title, *xlabel, *ylabel;
} Figure;

#endif
