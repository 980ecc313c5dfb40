#include "server/live/rows.h"

#include "server/read/base/limits.h"
#include "server/read/lines/kind.h"
#include "server/read/lines/order.h"
#include "server/read/table/meaning.h"

int64_t rows_choose_flags(const Batch *batch, const Inherited *inherited) {
    const Builder *rows = &batch->rows;
    const Summary *summary = &batch->summary;
    const Traits *traits = &batch->traits;
    bool is_keyed = rows->has_times || summary->kind == KIND_SERIES || summary->x_is_time ||
                    traits->x_is_counted;
    for (size_t row = 0; rows->has_times && row < rows->count; row++)
        is_keyed &= isnan(rows->y[row]) || !isnan(rows->time[row]);
    bool is_open = rows->has_times && !traits->degrees && !inherited->settings.has_kind &&
                   !summary->y_is_log && !inherited_transforms(inherited);
    return is_keyed * MANIFEST_KEYED | rows->has_times * MANIFEST_TIMED |
           is_open * MANIFEST_OPEN_KIND | inherited_is_metrics(inherited) * MANIFEST_METRICS;
}

Listing rows_find_line(const Batch *batch, uint32_t line, const Manifest *manifest) {
    Listing listing = manifest_find_id(manifest, name_table_at(&batch->rows.ids, line));
    return listing_is_alive(listing) && !rows_is_unnamed(batch, line) ? listing : (Listing){0};
}

static bool check_options(const Batch *batch, const Manifest *manifest, const Inherited *inherited,
                          Error *error) {
    if (manifest_has(manifest, MANIFEST_UPLOADED) && inherited_transforms(inherited))
        return batch_refuse("normalize or resample replaced the values of its upload. Upload it "
                            "again with retain, which keeps them. retain=none sets no limit.",
                            error);
    if (batch->traits.x_is_counted && !manifest_has(manifest, MANIFEST_KEYED))
        return batch_refuse("it has no x, and the dataset's does not count its points.", error);
    return !(inherited->settings.resample > 0 && manifest_has(manifest, MANIFEST_TIMED)) ||
           error_set(error, ERROR_PARAMETER,
                     "resample needs the points of batches in the order of x. Pass time=none.");
}

/* The columns of a wide table are its lines, so a table of another layout would add some. */
static bool check_wide_columns(Batch *batch, const Manifest *manifest, Error *error) {
    const Builder *rows = &batch->rows;
    bool any_known = false, looks_long = false;
    for (uint32_t line = 0; line < rows->pending_count; line++) {
        Cell id = name_table_at(&rows->ids, line);
        bool is_known = rows_find_line(batch, line, manifest).entry != NULL;
        if (is_known && rows->pending[line].holds_text)
            return error_set(error, ERROR_UNREADABLE,
                             "Column \"%.*s\" has a cell that is not a number. Correct it, or "
                             "leave it empty if it is missing.",
                             CELL_SHOWN(id));
        Role role = is_known ? ROLE_NONE : meaning_of(id).role;
        looks_long |= role == ROLE_LONGITUDE || role == ROLE_LATITUDE || cell_among(id, "value") ||
                      (role == ROLE_ID && rows->pending[line].holds_text);
        any_known |= is_known;
    }
    if (!any_known && looks_long)
        return batch_refuse("it seems to have a row for each point, and the dataset's first file "
                            "had a column for each line. Pass layout=long, with id, x and y.",
                            error);
    if (!any_known)
        report_warn(&batch->report,
                    "No column is a line that the dataset had, so all are new lines.");
    return true;
}

/* keep=all judged the columns of a plain upload by all its rows, which are gone. */
static void forget_other_columns(Kept *kept, const Inherited *inherited) {
    for (uint32_t column = 0; column < kept->names.names.count; column++)
        if (kept->columns[column].optional &&
            !inherited_has_attribute(inherited, name_table_at(&kept->names, column)))
            kept->columns[column].capacity = 0;
}

typedef struct {
    Batch *batch;
    const Manifest *manifest;
    const ReadSettings *settings;
    size_t kept; /* rows, which are copied down over those that are dropped */
    Error *error;
} Preparation;

static bool refuse_line(const Preparation *work, uint32_t line, const char *complaint) {
    return error_set(work->error, ERROR_UNREADABLE, "The line \"%.*s\" %s",
                     CELL_SHOWN(name_table_at(&work->batch->rows.ids, line)), complaint);
}

/* A break that has no key of its own comes straight after the row before it. */
static bool prepare_row(Preparation *work, uint32_t line, size_t row, size_t first_kept) {
    Builder *rows = &work->batch->rows;
    const Summary *summary = &work->batch->summary;
    uint64_t *skipped = work->batch->report.skipped;
    double *keys = segment_keys_of(rows);
    if (summary->y_is_log && rows->y[row] <= 0) {
        skipped[SKIP_NOT_POSITIVE]++;
        rows->y[row] = NAN;
    }
    bool is_point = !isnan(rows->y[row]);
    if (is_point && summary->kind == KIND_GEOGRAPHIC &&
        !kind_on_globe(rows->x[row], rows->y[row])) {
        skipped[SKIP_OFF_GLOBE]++;
        return true;
    }
    if (is_point && work->settings->resample > 0 &&
        !isfinite(2 * (rows->x[row] / work->settings->resample) * work->settings->resample))
        return refuse_line(work, line,
                           "has an x that is too large for resample to count its steps.");
    if (manifest_has(work->manifest, MANIFEST_KEYED) && isnan(keys[row])) {
        if (is_point)
            return refuse_line(work, line,
                               "has a point without a time, which has no place among the "
                               "dataset's. Give it one, or leave it out.");
        if (work->kept == first_kept)
            return true;
        keys[row] = nextafter(keys[work->kept - 1], DBL_MAX);
    }
    builder_move_points(rows, work->kept++, rows, row, 1);
    return true;
}

static bool prepare_line(Preparation *work, uint32_t line, size_t first) {
    enum { SUFFIX_BYTES = 12 }; /* as in #2 */
    Builder *rows = &work->batch->rows;
    const Traits *traits = &work->batch->traits;
    size_t end = first + rows->pending[line].size, first_kept = work->kept;
    if (work->settings->gap > 0 &&
        name_table_at(&rows->ids, line).size > LIMIT_ID_BYTES - SUFFIX_BYTES)
        return refuse_line(work, line, "has too long an id for gap to add a number to.");
    /* Readers end each list of points with a break, and the next batch goes on from there. */
    end -= traits->lists_lines && end > first && isnan(rows->x[end - 1]);
    Listing earlier =
        traits->x_is_counted ? rows_find_line(work->batch, line, work->manifest) : (Listing){0};
    for (size_t row = first; row < end; row++) {
        if (earlier.entry)
            rows->x[row] += listing_line(earlier)->newest_row + 1;
        if (!prepare_row(work, line, row, first_kept))
            return false;
    }
    rows->pending[line].size = (uint32_t)(work->kept - first_kept);
    return true;
}

bool rows_prepare(Batch *batch, const Manifest *manifest, const Inherited *inherited, Job *job,
                  Error *error) {
    Builder *rows = &batch->rows;
    bool is_wide = manifest->count && batch->traits.is_series && !batch->traits.lists_lines;
    if (!check_options(batch, manifest, inherited, error) ||
        (is_wide && !check_wide_columns(batch, manifest, error)))
        return false;
    if (manifest_has(manifest, MANIFEST_UPLOADED) && inherited->table.options.layout)
        forget_other_columns(&rows->kept, inherited);
    Preparation work = {batch, manifest, &inherited->settings, 0, error};
    size_t first = 0;
    for (uint32_t line = 0; line < rows->pending_count; line++) {
        size_t size = rows->pending[line].size;
        if (!prepare_line(&work, line, first))
            return false;
        first += size;
    }
    rows->count = work.kept;
    Order order = !manifest_has(manifest, MANIFEST_KEYED) ? ORDER_OF_FILE
                  : rows->has_times                       ? ORDER_BY_TIME
                                                          : ORDER_BY_X;
    return order_points(rows, order, &(ReadProgress){.job = job}, error);
}
