/* A render made fit for a report: axes, a colour bar and a title around it, as PNG, SVG or PDF.
 * The same figure gives the same bytes, and any number may be drawn at once. */
#ifndef SERVER_FIGURE_FIGURE_H
#define SERVER_FIGURE_FIGURE_H

#include "engine/render.h"
#include "server/base/bytes.h"
#include "server/model/content.h"

/* Raise it whenever the same figure or legend would get other bytes. */
enum { FIGURE_VERSION = 1 };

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

/* On success the caller frees out->data. */
bool figure_encode(const Figure *figure, FigureFormat format, Bytes *out, Job *job, Error *error);

/* About the most memory that encoding it takes. */
size_t figure_bytes(const Figure *figure);

#endif
