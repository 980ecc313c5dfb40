/* The two figures of an evaluation: a line chart, and pictures side by side. */
#ifndef SERVER_FIGURE_CHART_H
#define SERVER_FIGURE_CHART_H

#include "server/base/bytes.h"
#include "server/figure/spec.h"

enum { CHART_MAX_SERIES = 8 };

typedef struct {
    const char *name;
    const Point *points;
    size_t count;
    Rgba colour;
    bool dashed;
} Series;

typedef struct {
    const char *title, *xlabel, *ylabel;
    Box box; /* the ranges of the axes, which hold every point */
    Series series[CHART_MAX_SERIES];
    int series_count;
} Chart;

/* On success the caller frees out->data. */
bool chart_encode(const Chart *chart, FigureFormat format, Bytes *out, Job *job, Error *error);

typedef struct {
    Drawing drawing;
    const char *caption; /* any text */
} Panel;

/* Pictures of one size and background in rows of `columns`, each over its caption, as a PNG. On
 * success the caller frees png->data. */
bool chart_encode_panels(const Panel *panels, int count, int columns, Bytes *png, Job *job,
                         Error *error);

#endif
