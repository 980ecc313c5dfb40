/* A copy of some of the points of some lines, as lines of their own. */
#ifndef ENGINE_GEOMETRY_EXCERPT_H
#define ENGINE_GEOMETRY_EXCERPT_H

#include "engine/geometry/lines.h"

#include <stdbool.h>

typedef struct {
    const PointRange *ranges; /* by line */
    /* Optional: whether a point within its line's range is taken. */
    bool (*takes)(const void *context, uint32_t point);
    const void *context;
    bool joins; /* whether a part goes on past points that are not taken */
} ExcerptRule;

/* It owns its arrays, each from malloc. A line with no point taken is left out. */
typedef struct {
    Lines lines;
    uint32_t *source_line; /* by line */
} Excerpt;

/* False when out of memory. The caller clears `excerpt`, always. */
bool excerpt_create(const Lines *lines, const ExcerptRule *rule, Excerpt *excerpt);
void excerpt_clear(Excerpt *excerpt);

/* The point of the source that became the one at `offset` along one of the excerpt's lines. */
uint32_t excerpt_source_point(const ExcerptRule *rule, uint32_t source_line, uint32_t offset);

#endif
