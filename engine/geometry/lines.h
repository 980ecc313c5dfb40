/* Lines in the user's own units. A line has one or more parts, and a part one or more points. */
#ifndef ENGINE_GEOMETRY_LINES_H
#define ENGINE_GEOMETRY_LINES_H

#include <stdbool.h>
#include <stdint.h>

/* Line l has the parts from first_part[l] up to first_part[l + 1], and part p the points from
 * first_point[p] up to first_point[p + 1]. Coordinates are finite. Longitudes may lie anywhere in
 * [-360, 360]: the engine wraps them, and takes each step as longitude.h says. Under
 * PROJECTION_LOG_Y every y is positive. */
typedef struct {
    uint32_t count, part_count, point_count;
    uint32_t *first_part;  /* count + 1 */
    uint32_t *first_point; /* part_count + 1 */
    double *x, *y;         /* point_count */
    double *time;          /* point_count, with NaN for a point that has none; or NULL */
} Lines;

/* The points of one line from `first` up to `end`, counted from the first of all. */
typedef struct {
    uint32_t first, end;
} PointRange;

/* The first point of a line, or with the count of lines the end of the last. */
static inline uint32_t lines_start(const Lines *lines, uint32_t line) {
    return lines->first_point[lines->first_part[line]];
}

static inline uint32_t lines_size(const Lines *lines, uint32_t line) {
    return lines_start(lines, line + 1) - lines_start(lines, line);
}

/* Frees the arrays, which are from malloc, and leaves it zeroed. */
void lines_clear(Lines *lines);

#endif
