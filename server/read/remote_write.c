#include "server/read/remote_write.h"

#include "engine/base/minmax.h"
#include "server/read/json/item.h"
#include "server/read/json/prometheus.h"
#include "server/read/lines/order.h"
#include "server/read/write_request.h"

#include <inttypes.h>
#include <stdlib.h>

enum { SAMPLES_PER_CHECK = 1024 };

/* The start of the year 10000. A sender that counts in finer units than milliseconds lands past it,
 * and its one sample would have `retain` drop all the others. */
static const int64_t END_OF_TIME = 253402300800000;

static Cell cell_of_field(ProtobufCBinaryData field) {
    return field.len ? (Cell){(const char *)field.data, (uint32_t)field.len} : CELL_EMPTY;
}

static int compare_names(const void *first, const void *second) {
    Cell a = cell_of_field((*(Prometheus__Label *const *)first)->name),
         b = cell_of_field((*(Prometheus__Label *const *)second)->name);
    int order = memcmp(a.text, b.text, min(a.size, b.size));
    return order ? order : (a.size > b.size) - (a.size < b.size);
}

static bool check_label(Prometheus__Label *const *labels, size_t index, Error *error) {
    Cell name = cell_of_field(labels[index]->name);
    if (name.size == 0)
        return error_set(error, ERROR_UNREADABLE, "A series has a label with no name.");
    if (!cell_is_text(name) || !cell_is_text(cell_of_field(labels[index]->value)))
        return error_set(error, ERROR_UNREADABLE,
                         "The label \"%.*s\" holds a NUL, or bytes that are not UTF-8.",
                         CELL_SHOWN(name));
    return index == 0 || compare_names(&labels[index - 1], &labels[index]) != 0 ||
           error_set(error, ERROR_UNREADABLE, "A series has the label \"%.*s\" twice.",
                     CELL_SHOWN(name));
}

/* A sender should sort the labels and leave out empty ones. If it does not, the series is still the
 * same one to Prometheus. */
static bool find_line(Item *item, Prometheus__TimeSeries *series) {
    if (series->n_labels > 1)
        qsort(series->labels, series->n_labels, sizeof(Prometheus__Label *), compare_names);
    item_reset(item);
    for (size_t i = 0; i < series->n_labels; i++) {
        const Prometheus__Label *label = series->labels[i];
        if (!check_label(series->labels, i, item->reading->error) ||
            (label->value.len &&
             !item_add_field(item, cell_of_field(label->name), cell_of_field(label->value), true)))
            return false;
    }
    return item_join_metric(item);
}

static bool add_sample(Reading *reading, uint32_t line, const Prometheus__Sample *sample) {
    if (sample->timestamp >= END_OF_TIME || sample->timestamp <= -END_OF_TIME)
        return error_set(reading->error, ERROR_UNREADABLE,
                         "The timestamp %" PRId64 " is no date. Count in Unix milliseconds.",
                         sample->timestamp);
    return builder_add(&reading->builder, line, (double)sample->timestamp / 1000,
                       isfinite(sample->value) ? sample->value : NAN, NAN, reading->error) &&
           (reading->builder.count % SAMPLES_PER_CHECK ||
            read_progress_check(&reading->progress, reading->error));
}

/* One with only exemplars or native histograms makes no line. */
static bool add_series(Item *item, Prometheus__TimeSeries *series) {
    bool ok = series->n_samples == 0 || find_line(item, series);
    for (size_t i = 0; ok && i < series->n_samples; i++)
        ok = add_sample(item->reading, item->line, series->samples[i]);
    return ok;
}

bool remote_write_read(Reading *reading, const Source *source) {
    report_choice(&reading->report, "format", "prometheus");
    report_choice(&reading->report, "layout", "lines");
    reading->builder.kept.decimal.mark = MARK_POINT;
    reading->traits.x_is_time = true;
    reading->traits.order = ORDER_BY_X;

    WriteRequest request = {.reading = reading};
    Item item = {.reading = reading};
    bool ok = reading_forbid(reading, "separator header x y time geometry layout decimal",
                             "a remote write") &&
              write_request_unpack(&request, source);
    for (size_t i = 0; ok && i < request.message->n_timeseries; i++)
        ok = add_series(&item, request.message->timeseries[i]);
    item_clear(&item);
    write_request_clear(&request);
    /* A series shows its pace only once its samples lie together. */
    if (!ok || !order_points(&reading->builder, ORDER_BY_X, &reading->progress, reading->error))
        return false;
    reading->traits.longest_step = prometheus_longest_step(&reading->builder);
    return true;
}
