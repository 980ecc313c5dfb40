#include "server/live/segment.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <stdlib.h>

Segment *segment_create(bool has_times, Error *error) {
    Segment *segment = calloc(1, sizeof *segment);
    if (!segment) {
        error_memory(error);
        return NULL;
    }
    atomic_init(&segment->references, 1);
    segment->rows.has_times = has_times;
    /* Each batch was held to the limit on sparse attributes. Points that were acknowledged must not
     * fail it later, in other company. */
    segment->rows.kept.given = LIMIT_POINTS;
    return segment;
}

const Segment *segment_retain(const Segment *segment) {
    ((Segment *)segment)->references++;
    return segment;
}

void segment_release(const Segment *segment) {
    Segment *dying = (Segment *)segment;
    if (!dying || --dying->references > 0)
        return;
    builder_clear(&dying->rows);
    free(dying->lines);
    free(dying->first_row);
    free(dying);
}

bool segment_add_line(Segment *segment, Cell id, SegmentLine line, Error *error) {
    uint32_t count = segment_line_count(segment), index;
    if (!array_reserve(&segment->lines, &segment->line_capacity, (size_t)count + 1, sizeof line,
                       error) ||
        !builder_find_line(&segment->rows, id, &index, error))
        return false;
    segment->lines[count] = line;
    return index == count || error_set(error, ERROR_DAMAGED, "Two lines of a segment have one id.");
}

static bool find_column(Kept *kept, const Kept *source, uint32_t column, uint32_t *own,
                        Error *error) {
    Cell name = name_table_at(&source->names, column);
    *own = column;
    return (column < kept->names.names.count &&
            cell_equal(name_table_at(&kept->names, column), name)) ||
           kept_find_column(kept, name, source->columns[column].optional, own, error);
}

bool segment_add_columns(Segment *segment, const Builder *source, Error *error) {
    for (uint32_t column = 0, own; column < source->kept.names.names.count; column++)
        if (!find_column(&segment->rows.kept, &source->kept, column, &own, error))
            return false;
    return true;
}

bool segment_add_attributes(Segment *segment, const Builder *source, uint32_t line, bool *changed,
                            Error *error) {
    Builder *rows = &segment->rows;
    Kept *kept = &rows->kept;
    uint32_t last = segment_line_count(segment) - 1, group = source->pending[line].group;
    bool is_new = group != NAME_ABSENT && rows->pending[last].group == NAME_ABSENT;
    if (is_new && !builder_set_group(rows, last, name_table_at(&source->groups, group), error))
        return false;
    for (uint32_t column = 0, own; column < source->kept.names.names.count; column++) {
        uint32_t cell = kept_cell(&source->kept, column, line);
        if (!cell)
            continue;
        if (!find_column(kept, &source->kept, column, &own, error))
            return false;
        uint32_t before = kept_cell(kept, own, last);
        if (!kept_set(kept, own, last, kept_text(&source->kept, cell), error))
            return false;
        kept->columns[own].cells[last] |= cell & KEPT_CHANGES;
        is_new |= kept_cell(kept, own, last) != before;
    }
    if (changed)
        *changed |= is_new;
    return true;
}

void segment_note_newest(Segment *segment, uint32_t line, size_t first, size_t end, bool is_keyed) {
    SegmentLine *own = &segment->lines[line];
    const double *keys = segment_keys(segment);
    if (end > first)
        own->newest_row = max(is_keyed ? keys[end - 1] : 0, own->newest_row);
    while (end > first && isnan(segment->rows.y[end - 1]))
        end--;
    if (end > first)
        own->newest_point = max(is_keyed ? keys[end - 1] : 0, own->newest_point);
}

bool segment_seal(Segment *segment, Error *error) {
    uint32_t count = segment_line_count(segment), row = 0;
    if (!array_resize(&segment->first_row, (size_t)count + 1, sizeof *segment->first_row, error))
        return false;
    const double *keys = segment_keys(segment);
    segment->first_key = segment->stalest_point = INFINITY;
    segment->last_key = segment->newest_row = segment->newest_point = -INFINITY;
    for (uint32_t line = 0; line < count; line++) {
        uint32_t size = segment->rows.pending[line].size;
        segment->first_row[line] = row;
        if (size) {
            segment->first_key = min(keys[row], segment->first_key);
            segment->last_key = max(keys[row + size - 1], segment->last_key);
        }
        segment->newest_row = max(segment->lines[line].newest_row, segment->newest_row);
        segment->newest_point = max(segment->lines[line].newest_point, segment->newest_point);
        if (isfinite(segment->lines[line].newest_point))
            segment->stalest_point = min(segment->lines[line].newest_point, segment->stalest_point);
        row += size;
    }
    segment->first_row[count] = row;
    uint32_t missing = 0;
    for (uint32_t i = 0; i < row; i++)
        missing += isnan(segment->rows.y[i]) != 0;
    segment->missing_rows = missing;
    return true;
}

size_t segment_bytes(const Segment *segment) {
    const Builder *rows = &segment->rows;
    size_t columns = rows->kept.names.names.count;
    return sizeof *segment + builder_bytes(rows) - rows->capacity * sizeof *rows->owner +
           name_table_bytes(&rows->kept.texts) +
           segment->line_capacity * (sizeof(SegmentLine) + (1 + columns) * sizeof(uint32_t));
}

uint32_t segment_find_number(const Segment *segment, int64_t number) {
    uint32_t low = 0, high = segment_line_count(segment);
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (segment->lines[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t segment_find_key(const Segment *segment, uint32_t line, double key) {
    uint32_t first = segment->first_row[line];
    if (!(key > segment->first_key))
        return first;
    return first + (uint32_t)array_count_below(segment_keys(segment) + first,
                                               segment->first_row[line + 1] - first, key);
}
