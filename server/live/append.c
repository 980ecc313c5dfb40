#include "server/live/append.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* A line of the batch, with its rows that have not expired. */
typedef struct {
    int64_t number;
    Listing earlier;
    uint32_t line, first, end;
} Arrival;

typedef struct {
    Manifest *manifest;
    const Batch *batch;
    const double *keys; /* the batch's, or NULL without any */
    Segment *segment;
    Appended *appended;
    Error *error;
} Appending;

/* Retention counts from the newest point, so one wrong clock could empty the dataset. */
static bool choose_cutoff(const Appending *append) {
    const Manifest *manifest = append->manifest;
    const Builder *rows = &append->batch->rows;
    double retain = manifest->head.retain, stored = -INFINITY, newest = -INFINITY;
    if (isinf(retain))
        return true;
    if (!append->keys)
        return error_set(append->error, ERROR_PARAMETER,
                         "retain needs a time for every point, and these lines lack some. Name "
                         "their column with time, or pass retain=none.");
    for (size_t i = 0; i < manifest->count; i++)
        stored = max(manifest->entries[i].segment->newest_point, stored);
    double oldest = INFINITY;
    for (size_t row = 0; row < rows->count; row++)
        if (!isnan(rows->y[row]))
            newest = max(append->keys[row], newest), oldest = min(append->keys[row], oldest);
    double cutoff = append->appended->cutoff = max(max(stored, newest) - retain, MANIFEST_NO_FLOOR),
           now = (double)time(NULL);
    const Summary *summary = &append->batch->summary;
    if (!(summary->x_is_time || summary->times == TIMES_UNIX) || cutoff <= now ||
        (oldest > now && (!manifest->count || stored >= cutoff)))
        return true;
    return error_set(append->error, ERROR_UNREADABLE,
                     "%s has a time so far in the future that retain would drop the points of the "
                     "present. %s, and check the sender's clock.",
                     newest > stored ? "The batch" : "The dataset",
                     newest > stored ? "Correct that time" : "Delete its line or the dataset");
}

static int compare_arrivals(const void *first, const void *second) {
    const Arrival *a = first, *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

/* Returns how many there are, in the order of their numbers. */
static size_t list_arrivals(const Appending *append, Arrival *arrivals) {
    const Builder *rows = &append->batch->rows;
    size_t count = 0;
    for (uint32_t line = 0, first = 0, end = 0; line < rows->pending_count; line++, first = end) {
        end = first + rows->pending[line].size;
        for (; append->keys && first < end && append->keys[first] < append->appended->cutoff;
             first++)
            append->appended->too_old += !isnan(rows->y[first]);
        if (first == end)
            continue;
        Listing earlier = rows_find_line(append->batch, line, append->manifest);
        arrivals[count++] = (Arrival){earlier.entry ? listing_line(earlier)->number
                                                    : append->manifest->head.next_line++,
                                      earlier, line, first, end};
    }
    qsort(arrivals, count, sizeof *arrivals, compare_arrivals);
    return count;
}

/* Lines without ids go on being numbered where the last batch stopped. */
static Cell choose_id(const Appending *append, const Arrival *arrival, char digits[24]) {
    const NameTable *ids = &append->batch->rows.ids;
    if (!append->manifest->count || !rows_is_unnamed(append->batch, arrival->line))
        return name_table_at(ids, arrival->line);
    for (int64_t number = arrival->number + 1;; number++) {
        snprintf(digits, 24, "%" PRId64, number);
        Cell id = cell_of(digits);
        uint32_t line = name_table_find(ids, id);
        if ((line == NAME_ABSENT || rows_is_unnamed(append->batch, line)) &&
            name_table_find(&append->segment->rows.ids, id) == NAME_ABSENT &&
            !listing_is_alive(manifest_find_id(append->manifest, id)))
            return id;
    }
}

static void cover(Appended *appended, double x, double y, double time) {
    Box *box = &appended->bounds;
    *box = (Box){min(x, box->x0), min(y, box->y0), max(x, box->x1), max(y, box->y1)};
    appended->first_time = min(time, appended->first_time);
    appended->last_time = max(time, appended->last_time);
}

/* Of the rows with one key, the last point stays. */
static void add_rows(const Appending *append, const Arrival *arrival) {
    const Builder *source = &append->batch->rows;
    Builder *rows = &append->segment->rows;
    size_t first = rows->count;

    for (uint32_t row = arrival->first; row < arrival->end; row++) {
        double y = source->y[row];
        bool repeats =
            append->keys && row > arrival->first && append->keys[row] == append->keys[row - 1];
        if (repeats && isnan(y))
            continue;
        rows->count -= repeats;
        append->appended->counts.replaced += repeats && !isnan(rows->y[rows->count]);
        append->appended->clashes +=
            repeats && !isnan(rows->y[rows->count]) &&
            (rows->y[rows->count] != y || rows->x[rows->count] != source->x[row]);
        builder_move_points(rows, rows->count++, source, row, 1);
        if (!isnan(y))
            cover(append->appended, source->x[row], y, source->has_times ? source->time[row] : NAN);
    }
    rows->pending[rows->pending_count - 1].size = (uint32_t)(rows->count - first);
    segment_note_newest(append->segment, (uint32_t)rows->pending_count - 1, first, rows->count,
                        append->keys);
}

static bool add_line(const Appending *append, const Arrival *arrival) {
    Segment *segment = append->segment;
    Listing earlier = arrival->earlier;
    BatchCounts *counts = &append->appended->counts;
    SegmentLine line = earlier.entry ? *listing_line(earlier)
                                     : (SegmentLine){arrival->number, -INFINITY, -INFINITY};
    bool had_points = earlier.entry && line.newest_point >= earlier.entry->floor;
    line.newest_point = had_points ? line.newest_point : -INFINITY;
    char digits[24];
    if (!segment_add_line(segment, choose_id(append, arrival, digits), line, append->error) ||
        (earlier.entry && !segment_add_attributes(segment, &earlier.entry->segment->rows,
                                                  earlier.line, NULL, append->error)) ||
        !segment_add_attributes(segment, &append->batch->rows, arrival->line, &counts->differs,
                                append->error))
        return false;
    add_rows(append, arrival);
    counts->new_lines +=
        !had_points && isfinite(segment->lines[segment_line_count(segment) - 1].newest_point);
    return true;
}

static bool fill_segment(const Appending *append) {
    const Builder *rows = &append->batch->rows;
    Arrival *arrivals = NULL;
    bool ok = array_resize(&arrivals, rows->pending_count, sizeof *arrivals, append->error) &&
              builder_reserve(&append->segment->rows, rows->count, append->error) &&
              segment_add_columns(append->segment, rows, append->error);
    size_t count = ok ? list_arrivals(append, arrivals) : 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = add_line(append, &arrivals[i]);
    free(arrivals);
    return ok && segment_seal(append->segment, append->error);
}

/* An upload would keep such points, but here all but the last are lost. So it must not be for want
 * of an id. */
static bool check_clashes(Batch *batch, const Inherited *inherited, int64_t clashes, Error *error) {
    bool has_ids = batch->traits.lists_lines || inherited->options.id ||
                   inherited_is_metrics(inherited) || json_object_get(batch->report.columns, "id");
    if (!has_ids && clashes > 1 && clashes > (int64_t)batch->rows.count / 4)
        return error_set(
            error, ERROR_UNREADABLE,
            "%" PRId64
            " points have the time of another point of their line, and would be replaced by it. "
            "Pass the column that tells the lines apart as id, with layout=long.",
            clashes);
    if (clashes)
        report_warn(&batch->report,
                    "%" PRId64
                    " points were replaced by a later one of this batch with their id and time. If "
                    "several lines are mixed, pass the columns that tell them apart, as in id=a,b.",
                    clashes);
    return true;
}

/* Together the batches are held to the limits of one upload. */
static bool check_limits(const Manifest *manifest, Error *error) {
    Segment *all = segment_create(false, error);
    bool ok = all != NULL;
    for (size_t i = 0; ok && i < manifest->count; i++)
        ok = segment_add_columns(all, &manifest->entries[i].segment->rows, error);
    int64_t columns = ok ? all->rows.kept.names.names.count : 0;
    segment_release(all);
    const ManifestHead *head = &manifest->head;
    return ok &&
           ((head->lines < LIMIT_LINES &&
             max((int64_t)manifest_rows(manifest), head->lines * columns) <= LIMIT_POINTS) ||
            error_set(
                error, ERROR_TOO_LARGE,
                "The dataset would pass the limit of %d lines or %d points. Pass a shorter retain.",
                LIMIT_LINES, LIMIT_POINTS));
}

bool append_batch(Manifest *manifest, Batch *batch, const Inherited *inherited, Appended *appended,
                  Job *job, Error *error) {
    *appended = (Appended){.cutoff = MANIFEST_NO_FLOOR,
                           .bounds = {INFINITY, INFINITY, -INFINITY, -INFINITY},
                           INFINITY,
                           -INFINITY};
    const Builder *rows = &batch->rows;
    if (!rows_prepare(batch, manifest, inherited, job, error))
        return false;
    const double *keys = manifest_has(manifest, MANIFEST_KEYED) ? segment_keys_of(rows) : NULL;
    Appending append = {manifest, batch, keys, segment_create(rows->has_times, error),
                        appended, error};
    if (!append.segment || !choose_cutoff(&append) || !fill_segment(&append) ||
        !check_clashes(batch, inherited, appended->clashes, error)) {
        segment_release(append.segment);
        return false;
    }
    manifest_replace(manifest, manifest->count, manifest->count, append.segment, MANIFEST_NO_FLOOR);
    manifest->head.lines += appended->counts.new_lines;
    counts_add_last(manifest, &appended->counts);
    bool any_expired = counts_expire(manifest, appended->cutoff);
    appended->is_change = appended->counts.differs || any_expired;
    return check_limits(manifest, error);
}
