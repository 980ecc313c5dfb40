#include "engine/geometry/excerpt.h"

#include "engine/base/minmax.h"

#include <stdlib.h>

/* Lines are copied twice: first only to count, with `out->x` NULL. */
static void copy_part(const Lines *lines, const ExcerptRule *rule, PointRange range, Lines *out) {
    bool is_open = false;
    for (uint32_t i = range.first; i < range.end; i++) {
        if (rule->takes && !rule->takes(rule->context, i)) {
            is_open &= rule->joins;
            continue;
        }
        if (out->x) {
            if (!is_open)
                out->first_point[out->part_count] = out->point_count;
            out->x[out->point_count] = lines->x[i];
            out->y[out->point_count] = lines->y[i];
            if (lines->time)
                out->time[out->point_count] = lines->time[i];
        }
        out->part_count += !is_open;
        out->point_count++;
        is_open = true;
    }
}

static void copy_lines(const Lines *lines, const ExcerptRule *rule, Excerpt *excerpt) {
    Lines *out = &excerpt->lines;
    out->count = out->part_count = out->point_count = 0;
    for (uint32_t line = 0; line < lines->count; line++) {
        PointRange range = rule->ranges[line];
        uint32_t first_part = out->part_count;
        for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++)
            copy_part(lines, rule,
                      (PointRange){max(range.first, lines->first_point[part]),
                                   min(range.end, lines->first_point[part + 1])},
                      out);
        if (out->x && out->part_count > first_part) {
            out->first_part[out->count] = first_part;
            excerpt->source_line[out->count] = line;
        }
        out->count += out->part_count > first_part;
    }
}

bool excerpt_create(const Lines *lines, const ExcerptRule *rule, Excerpt *excerpt) {
    Lines *out = &excerpt->lines;
    *excerpt = (Excerpt){0};
    copy_lines(lines, rule, excerpt);
    size_t point_bytes = ((size_t)out->point_count + 1) * sizeof(double);
    excerpt->source_line = malloc(((size_t)out->count + 1) * sizeof(uint32_t));
    out->first_part = malloc(((size_t)out->count + 1) * sizeof(uint32_t));
    out->first_point = malloc(((size_t)out->part_count + 1) * sizeof(uint32_t));
    out->x = malloc(point_bytes);
    out->y = malloc(point_bytes);
    out->time = lines->time ? malloc(point_bytes) : NULL;
    if (!excerpt->source_line || !out->first_part || !out->first_point || !out->x || !out->y ||
        (lines->time && !out->time))
        return false;
    copy_lines(lines, rule, excerpt);
    out->first_part[out->count] = out->part_count;
    out->first_point[out->part_count] = out->point_count;
    return true;
}

void excerpt_clear(Excerpt *excerpt) {
    lines_clear(&excerpt->lines);
    free(excerpt->source_line);
    excerpt->source_line = NULL;
}

uint32_t excerpt_source_point(const ExcerptRule *rule, uint32_t source_line, uint32_t offset) {
    for (uint32_t point = rule->ranges[source_line].first;; point++)
        if ((!rule->takes || rule->takes(rule->context, point)) && offset-- == 0)
            return point;
}
