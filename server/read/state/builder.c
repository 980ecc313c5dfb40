#include "server/read/state/builder.h"

#include "engine/base/aligned.h"
#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static bool within_line_limit(size_t count, Error *error) {
    return count < LIMIT_LINES ||
           error_set(error, ERROR_TOO_LARGE, "The file has more lines than the limit of %d.",
                     LIMIT_LINES);
}

bool builder_open_line(Builder *builder, uint32_t *line, Error *error) {
    if (!within_line_limit(builder->pending_count, error) ||
        !array_reserve(&builder->pending, &builder->pending_capacity, builder->pending_count + 1,
                       sizeof *builder->pending, error))
        return false;
    *line = (uint32_t)builder->pending_count++;
    builder->pending[*line] = (PendingLine){.group = NAME_ABSENT};
    return true;
}

bool builder_find_line(Builder *builder, Cell id, uint32_t *line, Error *error) {
    /* Rows mostly stay on a line, or visit the lines in turn. */
    for (*line = builder->latest; *line < builder->pending_count && *line <= builder->latest + 1;
         ++*line)
        if (cell_equal(name_table_at(&builder->ids, *line), id))
            return true;
    return name_table_add(&builder->ids, id, line, error) &&
           (*line < builder->pending_count || builder_open_line(builder, line, error));
}

bool builder_name_after(Builder *builder, uint32_t line, uint32_t *name, Error *error) {
    char text[LIMIT_ID_BYTES + 16];
    uint32_t fresh = builder->ids.names.count;
    do {
        snprintf(text, sizeof text, "%s#%" PRIu32, names_at(&builder->ids.names, line),
                 ++builder->pending[line].repeats + 1);
        if (!within_line_limit(fresh, error) ||
            !name_table_add(&builder->ids, cell_of(text), name, error))
            return false;
    } while (*name != fresh);
    return true;
}

bool builder_close_line(Builder *builder, Cell id, uint64_t number, Error *error) {
    char digits[24];
    if (id.size == 0) {
        snprintf(digits, sizeof digits, "%" PRIu64, number);
        id = cell_of(digits);
        builder->pending[builder->pending_count - 1].is_numbered = true;
    }
    uint32_t name;
    if (!name_table_add(&builder->ids, id, &name, error))
        return false;
    if (name == builder->pending_count - 1)
        return true;
    builder->renamed++;
    return builder_name_after(builder, name, &name, error);
}

void builder_truncate(Builder *builder, size_t count) {
    builder->pending[builder->pending_count - 1].size -= (uint32_t)(builder->count - count);
    builder->count = count;
}

void builder_drop_line(Builder *builder) {
    builder->count -= builder->pending[--builder->pending_count].size;
}

bool builder_set_group(Builder *builder, uint32_t line, Cell group, Error *error) {
    uint32_t *kept = &builder->pending[line].group;
    if (group.size == 0)
        return true;
    if (*kept == NAME_ABSENT)
        return name_table_add(&builder->groups, group, kept, error);
    builder->groups_differ |= !cell_equal(name_table_at(&builder->groups, *kept), group);
    return true;
}

bool builder_reserve(Builder *builder, size_t capacity, Error *error) {
    if (!array_resize(&builder->x, capacity, sizeof(double), error) ||
        !array_resize(&builder->y, capacity, sizeof(double), error) ||
        (builder->has_times && !array_resize(&builder->time, capacity, sizeof(double), error)) ||
        (builder->owner && !array_resize(&builder->owner, capacity, sizeof(uint32_t), error)))
        return false;
    aligned_prefer_huge_pages(builder->x, capacity * sizeof(double));
    aligned_prefer_huge_pages(builder->y, capacity * sizeof(double));
    if (builder->has_times)
        aligned_prefer_huge_pages(builder->time, capacity * sizeof(double));
    builder->capacity = capacity;
    return true;
}

/* Large blocks grow by remapping, and pages that are not written yet cost nothing. */
static bool grow(Builder *builder, Error *error) {
    if (builder->count >= LIMIT_POINTS)
        return error_set(error, ERROR_TOO_LARGE, "The file has more points than the limit of %d.",
                         LIMIT_POINTS);
    size_t capacity = builder->capacity + builder->capacity / 4 + 4096;
    capacity = aligned_fill_huge_pages(capacity * sizeof(double)) / sizeof(double);
    return builder_reserve(builder, capacity < LIMIT_POINTS ? capacity : LIMIT_POINTS, error);
}

bool builder_start_times(Builder *builder, Error *error) {
    if (builder->has_times)
        return true;
    if (builder->capacity &&
        !array_resize(&builder->time, builder->capacity, sizeof(double), error))
        return false;
    for (size_t i = 0; i < builder->count; i++)
        builder->time[i] = NAN;
    return builder->has_times = true;
}

bool builder_make_room(Builder *builder, uint32_t line, Error *error) {
    if (builder->count == builder->capacity && !grow(builder, error))
        return false;
    if (builder->owner || line >= builder->latest)
        return true;
    if (!array_resize(&builder->owner, builder->capacity, sizeof(uint32_t), error))
        return false;
    uint32_t *owner = builder->owner;
    for (uint32_t l = 0; l < builder->pending_count; l++)
        for (uint32_t i = 0; i < builder->pending[l].size; i++)
            *owner++ = l;
    return true;
}

void builder_move_points(Builder *to, size_t place, const Builder *from, size_t first,
                         size_t count) {
    if (count == 0)
        return;
    memmove(to->x + place, from->x + first, count * sizeof(double));
    memmove(to->y + place, from->y + first, count * sizeof(double));
    if (to->has_times)
        memmove(to->time + place, from->time + first, count * sizeof(double));
}

size_t builder_bytes(const Builder *builder) {
    size_t point = (builder->has_times ? 3 : 2) * sizeof(double) + sizeof *builder->owner;
    return builder->capacity * point + builder->pending_capacity * sizeof(PendingLine) +
           name_table_bytes(&builder->ids) + name_table_bytes(&builder->groups);
}

void builder_clear(Builder *builder) {
    free(builder->x);
    free(builder->y);
    free(builder->time);
    free(builder->owner);
    free(builder->pending);
    name_table_clear(&builder->ids);
    name_table_clear(&builder->groups);
    kept_clear(&builder->kept);
    *builder = (Builder){0};
}
