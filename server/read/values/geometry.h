/* A geometry in a cell: WKT, a list of pairs in brackets, or a GeoJSON geometry as text. */
#ifndef SERVER_READ_VALUES_GEOMETRY_H
#define SERVER_READ_VALUES_GEOMETRY_H

#include "engine/geometry/view.h"
#include "server/read/base/cell.h"

typedef enum { HOLDS_NO_GEOMETRY, HOLDS_POINT, HOLDS_LINES } GeometryKind;

/* Judged by how the trimmed cell starts and ends. */
GeometryKind geometry_kind(Cell cell);

/* Two numbers with a comma between them, as in "47.1,8.5" or "(47.1, 8.5)". */
bool geometry_pair(Cell cell, Point *pair);

/* Walks the positions of a geometry. It starts zeroed, but for `rest`. */
typedef struct {
    Cell rest;
    int depth;
    bool is_wkt, is_object;
    bool points_only; /* within a POINT or MULTIPOINT */
    bool in_part, after_position;
} GeometryWalk;

typedef enum {
    GEOMETRY_END,
    GEOMETRY_FIRST, /* a position that starts a part */
    GEOMETRY_NEXT,
    GEOMETRY_POINT, /* a position that is on no line */
    GEOMETRY_MALFORMED,
} GeometryStep;

/* Coordinates after the second are passed over. One that is missing comes back as NaN. */
GeometryStep geometry_next(GeometryWalk *walk, Point *position);

#endif
