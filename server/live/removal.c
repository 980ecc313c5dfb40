#include "server/live/removal.h"

#include "engine/geometry/lines.h"
#include "server/live/counts.h"
#include "server/live/merge.h"
#include "server/read/base/limits.h"

#include <stdio.h>
#include <stdlib.h>

/* Which of a line's stretches between pauses `id` names, counted from 0, as builder_name_after
 * numbers them. False if it names none. */
static bool find_stretch(const Builder *rows, const char *id, uint32_t *line, uint32_t *stretch) {
    *stretch = 0;
    *line = name_table_find(&rows->ids, cell_of(id));
    const char *mark = strrchr(id, '#');
    if (*line != NAME_ABSENT || !mark)
        return *line != NAME_ABSENT;
    *line = name_table_find(&rows->ids, (Cell){id, (uint32_t)(mark - id)});
    char name[LIMIT_ID_BYTES + 16];
    for (uint32_t number = 2; *line != NAME_ABSENT && *stretch < rows->pending[*line].size;
         number++) {
        snprintf(name, sizeof name, "%.*s#%u", (int)(mark - id), id, number);
        *stretch += name_table_find(&rows->ids, cell_of(name)) == NAME_ABSENT;
        if (strcmp(name, id) == 0)
            return true;
    }
    return false;
}

/* From its first point up to the next stretch's, with any missing values that lead the line. */
static bool find_rows(const Segment *segment, uint32_t line, uint32_t stretch, double gap,
                      PointRange *range) {
    const double *times = segment_keys(segment);
    double before = NAN;
    uint32_t current = 0, points = 0;
    *range = (PointRange){segment->first_row[line], segment->first_row[line + 1]};
    for (uint32_t row = range->first; row < range->end; row++) {
        if (isnan(segment->rows.y[row]))
            continue;
        if (gap > 0 && times[row] - before > gap && ++current >= stretch)
            *(current == stretch ? &range->first : &range->end) = row;
        points += current == stretch;
        before = isnan(times[row]) ? before : times[row];
    }
    return points > 0;
}

static bool cut_rows(Segment *segment, uint32_t line, PointRange range, bool is_keyed,
                     Error *error) {
    Builder *rows = &segment->rows;
    uint32_t first = segment->first_row[line], count = range.end - range.first;
    builder_move_points(rows, range.first, rows, range.end, rows->count - range.end);
    rows->count -= count;
    rows->pending[line].size -= count;
    segment->lines[line].newest_row = segment->lines[line].newest_point = -INFINITY;
    segment_note_newest(segment, line, first, first + rows->pending[line].size, is_keyed);
    return segment_seal(segment, error);
}

static Segment *merge_all(Manifest *manifest, Job *job, Error *error) {
    Segment *merged = merge_segments(manifest, 0, manifest->count, job, error);
    if (merged)
        manifest_replace(manifest, 0, manifest->count, merged, MANIFEST_NO_FLOOR);
    return merged;
}

bool removal_apply(Manifest *manifest, const char *id, double gap, Job *job, Error *error) {
    uint32_t line, stretch;
    PointRange range;
    bool may_exist =
        listing_is_alive(manifest_find_id(manifest, cell_of(id))) || (gap > 0 && strchr(id, '#'));
    Segment *merged = may_exist ? merge_all(manifest, job, error) : NULL;
    if (may_exist && !merged)
        return false;
    if (!merged || !find_stretch(&merged->rows, id, &line, &stretch) ||
        !find_rows(merged, line, stretch, gap, &range))
        return error_set(error, ERROR_NOT_FOUND,
                         "No line has the id \"%.200s\". The ranking lists every id.", id);
    /* The second merge leaves out the id and the attributes of a line that has no rows. */
    if (!cut_rows(merged, line, range, manifest_has(manifest, MANIFEST_KEYED), error) ||
        !merge_all(manifest, job, error))
        return false;
    counts_renew(manifest);
    return manifest->head.points > 0 || error_set(error, ERROR_PARAMETER,
                                                  "\"%.200s\" is the only line, and a dataset "
                                                  "cannot be empty. Delete the dataset instead.",
                                                  id);
}
