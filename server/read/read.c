/* The path of an upload: text, then one format's reader into the builder, then the lines. */
#include "server/read/read.h"

#include "server/read/gpx.h"
#include "server/read/json/json.h"
#include "server/read/state/reading.h"
#include "server/read/table/delimited.h"

#include "server/read/lines/assemble.h"
#include "server/read/lines/frame.h"
#include "server/read/lines/kind.h"
#include "server/read/lines/order.h"
#include "server/read/lines/transform.h"
#include "server/read/stream/sniff.h"

bool read_check_options(const ReadOptions *options, Error *error) {
    ReadSettings settings;
    return read_settings_parse(options, &settings, error);
}

/* A body's length tells little: it may be gzipped or absent, and a point takes 2 to 100 bytes of
 * text. Asking for a quarter more than is held covers the builder's next step. */
static bool reserve_memory(void *context, Error *error) {
    Reading *reading = context;
    uint64_t held = builder_bytes(&reading->builder) + reading->input.window.capacity;
    if (held <= reading->reserved)
        return true;
    reading->reserved = held;
    return reading->options->reserve(reading->options->context, READ_BASE_BYTES + held + held / 4,
                                     error);
}

static bool read_points(Reading *reading) {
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
        return error_set(reading->error, ERROR_UNREADABLE,
                         "The file has no point that can be drawn: every value is missing.");
    return ok;
}

static bool read_lines(Reading *reading, const Source *source, Content *content) {
    Error *error = reading->error;
    if (!read_settings_parse(reading->options, &reading->settings, error) ||
        !input_open(&reading->input, source, reading->options, &reading->progress, error) ||
        !read_points(reading))
        return false;
    input_report(&reading->input, &reading->report);
    if (!order_points(reading) || !kind_decide(reading, &content->summary) ||
        !assemble_lines(reading, content) || !transform_lines(reading, content) ||
        !frame_lines(reading, content))
        return false;
    Job *job = reading->progress.job;
    if (job->progress)
        job->progress(job->context, "read", 1);
    content->summary.report = report_write(&reading->report);
    return content->summary.report || error_memory(error);
}

bool read_content(const Source *source, const ReadOptions *options, Content *content, Job *job,
                  Error *error) {
    double started = clock_seconds();
    Reading reading = {.options = options, .progress = {.job = job}, .error = error};
    reading.progress.reserve = options->reserve ? reserve_memory : NULL;
    reading.progress.context = &reading;
    *content = (Content){0};
    bool ok = read_lines(&reading, source, content);
    if (!ok && error->kind == ERROR_UNREADABLE)
        input_expose_bomb(&reading.input, error);
    input_close(&reading.input);
    builder_clear(&reading.builder);
    report_clear(&reading.report);
    if (!ok)
        content_clear(content);
    job_record(job, "read", started);
    return ok;
}

typedef struct {
    const char *data;
    size_t left;
} Memory;

static ssize_t read_memory(void *context, void *buffer, size_t size, Error *error) {
    (void)error;
    Memory *memory = context;
    size = size < memory->left ? size : memory->left;
    if (size == 0)
        return 0;
    memcpy(buffer, memory->data, size);
    *memory = (Memory){memory->data + size, memory->left - size};
    return (ssize_t)size;
}

bool read_bytes(const void *data, size_t size, const ReadOptions *options, Content *content,
                Job *job, Error *error) {
    Memory memory = {data, size};
    ReadOptions sized = *options;
    sized.expected_bytes = size;
    return read_content(&(Source){read_memory, &memory}, &sized, content, job, error);
}
