/* A render made fit for a report: axes, a colour bar and a title around it, as PNG, SVG or PDF.
 * The same figure gives the same bytes, and any number may be drawn at once. */
#ifndef SERVER_FIGURE_FIGURE_H
#define SERVER_FIGURE_FIGURE_H

#include "server/base/bytes.h"
#include "server/figure/spec.h"

/* Raise it whenever the same figure or legend would get other bytes. */
enum { FIGURE_VERSION = 2 };

/* On success the caller frees out->data. */
bool figure_encode(const Figure *figure, FigureFormat format, Bytes *out, Job *job, Error *error);

/* About the most memory that encoding it takes. */
size_t figure_bytes(const Figure *figure);

#endif
