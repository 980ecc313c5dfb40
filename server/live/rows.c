#include "server/live/rows.h"

#include "server/read/base/limits.h"
#include "server/read/lines/kind.h"
#include "server/read/lines/order.h"

static double *keys_of(const Builder *rows) {
    return rows->has_times ? rows->time : rows->x;
}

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
} Sieve;

static bool refuse_line(const Sieve *sieve, uint32_t line, const char *complaint) {
    return error_set(sieve->error, ERROR_UNREADABLE, "The line \"%.*s\" %s",
                     CELL_SHOWN(name_table_at(&sieve->batch->rows.ids, line)), complaint);
}

/* A break that has no key of its own comes straight after the row before it. */
static bool sieve_row(Sieve *sieve, uint32_t line, size_t row, size_t first_kept) {
    Builder *rows = &sieve->batch->rows;
    const Summary *summary = &sieve->batch->summary;
    uint64_t *skipped = sieve->batch->report.skipped;
    double *keys = keys_of(rows);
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
    if (is_point && sieve->settings->resample > 0 &&
        !isfinite(2 * (rows->x[row] / sieve->settings->resample) * sieve->settings->resample))
        return refuse_line(sieve, line,
                           "has an x that is too large for resample to count its steps.");
    if (manifest_has(sieve->manifest, MANIFEST_KEYED) && isnan(keys[row])) {
        if (is_point)
            return refuse_line(sieve, line,
                               "has a point without a time, which has no place among the "
                               "dataset's. Give it one, or leave it out.");
        if (sieve->kept == first_kept)
            return true;
        keys[row] = nextafter(keys[sieve->kept - 1], DBL_MAX);
    }
    builder_move_points(rows, sieve->kept++, rows, row, 1);
    return true;
}

static bool sieve_line(Sieve *sieve, uint32_t line, size_t first) {
    enum { SUFFIX_BYTES = 12 }; /* as in #2 */
    Builder *rows = &sieve->batch->rows;
    const Traits *traits = &sieve->batch->traits;
    size_t end = first + rows->pending[line].size, first_kept = sieve->kept;
    if (sieve->settings->gap > 0 &&
        name_table_at(&rows->ids, line).size > LIMIT_ID_BYTES - SUFFIX_BYTES)
        return refuse_line(sieve, line, "has too long an id for gap to add a number to.");
    /* Readers end each list of points with a break, and the next batch goes on from there. */
    end -= traits->lists_lines && end > first && isnan(rows->x[end - 1]);
    Listing earlier =
        traits->x_is_counted ? rows_find_line(sieve->batch, line, sieve->manifest) : (Listing){0};
    for (size_t row = first; row < end; row++) {
        if (earlier.entry)
            rows->x[row] += listing_line(earlier)->newest_row + 1;
        if (!sieve_row(sieve, line, row, first_kept))
            return false;
    }
    rows->pending[line].size = (uint32_t)(sieve->kept - first_kept);
    return true;
}

bool rows_prepare(Batch *batch, const Manifest *manifest, const Inherited *inherited, Job *job,
                  Error *error) {
    Builder *rows = &batch->rows;
    if (!check_options(batch, manifest, inherited, error))
        return false;
    if (manifest_has(manifest, MANIFEST_UPLOADED) && inherited->table.options.layout)
        forget_other_columns(&rows->kept, inherited);
    Sieve sieve = {batch, manifest, &inherited->settings, 0, error};
    size_t first = 0;
    for (uint32_t line = 0; line < rows->pending_count; line++) {
        size_t size = rows->pending[line].size;
        if (!sieve_line(&sieve, line, first))
            return false;
        first += size;
    }
    rows->count = sieve.kept;
    Order order = !manifest_has(manifest, MANIFEST_KEYED) ? ORDER_OF_FILE
                  : rows->has_times                       ? ORDER_BY_TIME
                                                          : ORDER_BY_X;
    return order_points(rows, order, &(ReadProgress){.job = job}, error);
}
