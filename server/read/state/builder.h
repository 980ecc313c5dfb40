/* Collects points as any reader finds them, in any order of lines. It starts zeroed.
 *
 * A point costs 16 bytes, 8 more with a time, and 4 more once lines interleave. A point whose y is
 * NaN is a break: it ends a part of its line. */
#ifndef SERVER_READ_STATE_BUILDER_H
#define SERVER_READ_STATE_BUILDER_H

#include "server/read/state/kept.h"

#include <math.h>

typedef struct {
    uint32_t size;    /* its points, breaks included */
    uint32_t group;   /* an index in `groups`, or NAME_ABSENT */
    uint32_t repeats; /* how many other lines were named after it */
    bool is_numbered; /* for want of an id */
    bool holds_text;  /* it only names a column of a wide batch that is not drawn */
} PendingLine;

typedef struct {
    bool has_times; /* set it before the first point, or call builder_start_times */
    size_t count, capacity;
    double *x, *y, *time;
    /* The line of each point. NULL while each line's points lie together, in order of lines. */
    uint32_t *owner;
    uint32_t latest; /* the line of the last point */

    NameTable ids, groups; /* line l has id l */
    Kept kept;
    PendingLine *pending;
    size_t pending_count, pending_capacity;
    uint32_t renamed;   /* lines whose id was taken already */
    bool groups_differ; /* within some line */
} Builder;

/* The line with this id, which is added if it is new. */
bool builder_find_line(Builder *builder, Cell id, uint32_t *line, Error *error);

/* Starts a line whose id may come after its points. Close it before starting another. */
bool builder_open_line(Builder *builder, uint32_t *line, Error *error);

/* Names the open line: by `number` if `id` is empty, and id#2, id#3 and so on if it is taken. */
bool builder_close_line(Builder *builder, Cell id, uint64_t number, Error *error);

/* Takes back the points that the open line got after the builder held `count`. */
void builder_truncate(Builder *builder, size_t count);

/* Takes back the open line. */
void builder_drop_line(Builder *builder);

/* Adds the next free name of the form id#2 for `line`, and gives its index in `ids`. */
bool builder_name_after(Builder *builder, uint32_t line, uint32_t *name, Error *error);

/* A line keeps the first group that it is given. */
bool builder_set_group(Builder *builder, uint32_t line, Cell group, Error *error);

/* For a reader that meets its first time late. The points so far have none. */
bool builder_start_times(Builder *builder, Error *error);

/* Makes room for exactly so many points in all. */
bool builder_reserve(Builder *builder, size_t capacity, Error *error);

bool builder_make_room(Builder *builder, uint32_t line, Error *error);

static inline bool builder_add(Builder *builder, uint32_t line, double x, double y, double time,
                               Error *error) {
    if ((builder->count == builder->capacity || (line < builder->latest && !builder->owner)) &&
        !builder_make_room(builder, line, error))
        return false;
    size_t at = builder->count++;
    builder->x[at] = x;
    builder->y[at] = y;
    if (builder->has_times)
        builder->time[at] = time;
    if (builder->owner)
        builder->owner[at] = line;
    builder->latest = line;
    builder->pending[line].size++;
    return true;
}

/* Ends a part of a line that keeps the order of the file. A run of breaks is kept as one. */
static inline bool builder_break(Builder *builder, uint32_t line, Error *error) {
    if (builder->pending[line].size == 0 ||
        (builder->latest == line && isnan(builder->y[builder->count - 1])))
        return true;
    return builder_add(builder, line, NAN, NAN, NAN, error);
}

/* Copies `count` points to where there is room for them. They may overlap. */
void builder_move_points(Builder *to, size_t place, const Builder *from, size_t first,
                         size_t count);

/* The memory that it holds, or will once lines interleave. */
size_t builder_bytes(const Builder *builder);

void builder_clear(Builder *builder);

#endif
