#include "server/read/points.h"

#include "server/read/gpx.h"
#include "server/read/json/json.h"
#include "server/read/lines/order.h"
#include "server/read/remote_write.h"
#include "server/read/stream/sniff.h"
#include "server/read/table/delimited.h"

/* A body's length tells little: it may be gzipped or absent, and a point takes 2 to 100 bytes of
 * text. Asking for a quarter more than is held covers the builder's next step. */
static bool reserve_memory(void *context, Error *error) {
    Reading *reading = context;
    uint64_t held =
        builder_bytes(&reading->builder) + reading->input.window.capacity + reading->unpacked;
    if (held <= reading->reserved)
        return true;
    reading->reserved = held;
    return reading->options->reserve(reading->options->context, READ_BASE_BYTES + held + held / 4,
                                     error);
}

static bool read_format(Reading *reading) {
    const Input *input = &reading->input;
    Cell head = {input->text, (uint32_t)input->size};
    if (input->ended && cell_trim(head).size == 0)
        return error_set(reading->error, ERROR_UNREADABLE,
                         "The file is empty. With curl, send it as --data-binary @FILE.");
    Format format = reading->settings.format ? reading->settings.format : sniff_format(head);
    bool ok = format == FORMAT_JSON  ? json_read(reading)
              : format == FORMAT_GPX ? gpx_read(reading)
                                     : delimited_read(reading);
    if (ok && reading->builder.count == 0)
        return reading_refuse_empty(
            reading, "The file has no point that can be drawn: every value is missing.");
    return ok;
}

static bool read_file(Reading *reading, const Source *source) {
    Error *error = reading->error;
    bool ok = input_open(&reading->input, source, reading->options, &reading->progress, error) &&
              read_format(reading);
    if (ok)
        input_report(&reading->input, &reading->report);
    else if (error->kind == ERROR_UNREADABLE)
        input_expose_bomb(&reading->input, error);
    input_close(&reading->input);
    return ok;
}

bool read_points(Reading *reading, const Source *source) {
    Error *error = reading->error;
    reading->progress.reserve = reading->options->reserve ? reserve_memory : NULL;
    reading->progress.context = reading;
    report_options(&reading->report, reading->options);
    return read_settings_parse(reading->options, &reading->settings, error) &&
           (reading->options->is_remote_write ? remote_write_read : read_file)(reading, source) &&
           order_points(&reading->builder, reading->traits.order, &reading->progress, error);
}
