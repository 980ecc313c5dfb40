#include "server/live/batch.h"

#include "server/live/inherited.h"
#include "server/read/lines/kind.h"
#include "server/read/points.h"

#include <stdlib.h>

bool batch_refuse(const char *cause, Error *error) {
    return error_set(error, ERROR_UNREADABLE, "The batch does not fit the dataset: %s", cause);
}

static bool check_times(TimeKind given, TimeKind own, Error *error) {
    return given == own ||
           batch_refuse(
               !given
                   ? "its points have no times, and the dataset's do. Name their column with time."
               : !own              ? "its points have times, and the dataset's have none."
               : own == TIMES_UNIX ? "its times are small numbers, and the dataset's are dates."
                                   : "its times are dates, and the dataset's are small numbers.",
               error);
}

bool batch_check_fit(const Batch *batch, const Summary *dataset, const Inherited *inherited,
                     Error *error) {
    const Summary *own = &batch->summary;
    if (!inherited_agrees(inherited, dataset, batch->report.options))
        return error_set(error, ERROR_BUSY,
                         "The dataset was made or replaced, with other options, while this batch "
                         "was read. Send it again.");
    if (batch->traits.is_series && batch->traits.lists_lines &&
        !inherited_has_axis(inherited, batch->report.columns))
        return batch_refuse("its headers do not give x as those of the dataset's first file did. "
                            "For a row for each point, pass layout=long, with id, x and y.",
                            error);
    if ((own->kind == KIND_GEOGRAPHIC) != (dataset->kind == KIND_GEOGRAPHIC))
        return batch_refuse(own->kind == KIND_GEOGRAPHIC
                                ? "it holds longitudes and latitudes, and the dataset is no map."
                                : "it holds series, and the dataset is a map.",
                            error);
    if (own->x_is_time != dataset->x_is_time)
        return batch_refuse(own->x_is_time ? "its x is a time, and the dataset's is a number."
                                           : "its x is a number, and the dataset's is a time. "
                                             "Write it in ISO 8601 or as Unix time.",
                            error);
    return check_times(own->times, dataset->times, error);
}

/* Lists of pairs do not say that their x is a time, but the dataset does. */
static void take_x_for_time(Reading *reading) {
    Builder *builder = &reading->builder;
    for (size_t i = 0; i < builder->count; i++)
        if (!isnan(builder->x[i]) &&
            !timeline_is_unix(builder->x[i] / timeline_counts_in_second(fabs(builder->x[i]))))
            return;
    for (size_t i = 0; i < builder->count; i++)
        builder->x[i] /= timeline_counts_in_second(fabs(builder->x[i]));
    reading->traits.x_is_time = true;
}

/* A few points cannot show their kind, so they take the dataset's unless the file says otherwise.
 */
static void assume_kind(Reading *reading, const Summary *dataset) {
    const Traits *traits = &reading->traits;
    ReadSettings *settings = &reading->settings;
    if (dataset->x_is_time && !traits->x_is_time && !traits->degrees && !traits->x_is_counted)
        take_x_for_time(reading);
    bool is_map = dataset->kind == KIND_GEOGRAPHIC;
    /* Columns that the dataset's upload had are no sign of another kind. */
    bool has_its_columns =
        reading->options == &reading->table_rules->options && reading->table_rules->options.layout;
    bool says_otherwise = is_map ? traits->x_is_time || traits->is_series
                                 : traits->degrees == DEGREES_YES && !has_its_columns;
    if (!settings->has_kind)
        settings->kind = !says_otherwise ? dataset->kind : is_map ? KIND_SERIES : KIND_GEOGRAPHIC;
    settings->has_kind = true;
    settings->y_is_log &= settings->kind == KIND_SERIES;
}

static bool finish(Reading *reading, const Summary *dataset, Summary *summary) {
    Builder *builder = &reading->builder;
    /* An upload may have used its times only to put its points in order. */
    bool drops_times = dataset && !dataset->times && builder->has_times;
    if (drops_times && !dataset->x_is_time)
        report_warn(&reading->report,
                    "The dataset was stored without times, so those of this batch only put its own "
                    "points in order. To keep them, upload the dataset again.");
    if (!drops_times && timeline_is_undecided(&reading->traits.dates))
        return timeline_refuse(&reading->traits.dates, reading->error);
    if (dataset)
        assume_kind(reading, dataset);
    if (!kind_decide(reading, summary))
        return false;
    if (summary->x_is_time || drops_times) {
        free(builder->time);
        builder->time = NULL;
        builder->has_times = false;
    }
    if (builder->has_times)
        summary->times = reading->traits.times_are_unix ? TIMES_UNIX : TIMES_COUNTED;
    return !(builder->has_times && reading->traits.x_is_counted) ||
           error_set(reading->error, ERROR_PARAMETER,
                     "x=none cannot count on through batches whose points have times. Pass "
                     "time=none, or the column of times as x.");
}

/* The options that name the dataset's columns were not the user's, so neither is the fault. */
static void blame_batch(Error *error) {
    Error cause = *error;
    if (cause.kind == ERROR_PARAMETER)
        batch_refuse(cause.message, error);
}

bool batch_read(Batch *batch, const Source *source, const ReadOptions *options,
                const Summary *dataset, Job *job, Error *error) {
    double started = clock_seconds();
    Inherited inherited = {0};
    Reading reading = {.options = dataset ? &inherited.options : options,
                       .is_batch = true,
                       .table_rules = dataset ? &inherited.table : NULL,
                       .progress = {.job = job},
                       .error = error};
    Summary summary = {0};
    bool opened = !dataset || inherited_open(&inherited, dataset, options, error);
    bool ok = opened && read_points(&reading, source) && finish(&reading, dataset, &summary);
    if (dataset && reading.is_empty && error->kind == ERROR_UNREADABLE) {
        builder_clear(&reading.builder);
        reading.builder.has_times = dataset->times;
        reading.traits = (Traits){0};
        summary = (Summary){dataset->kind, dataset->x_is_time, dataset->y_is_log,
                            .times = dataset->times};
        ok = true;
    }
    if (dataset && opened && !ok)
        blame_batch(error);
    *batch = (Batch){reading.builder, reading.traits, summary, reading.report};
    inherited_clear(&inherited);
    job_record(job, "read", started);
    return ok && (!batch->report.failed || error_memory(error));
}

void batch_clear(Batch *batch) {
    builder_clear(&batch->rows);
    report_clear(&batch->report);
}
