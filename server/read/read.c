/* The path of an upload: its points, and then its lines. */
#include "server/read/read.h"

#include "server/read/lines/assemble.h"
#include "server/read/lines/frame.h"
#include "server/read/lines/kind.h"
#include "server/read/lines/transform.h"
#include "server/read/points.h"

bool read_check_options(const ReadOptions *options, Error *error) {
    ReadSettings settings;
    return read_settings_parse(options, &settings, error);
}

static bool read_lines(Reading *reading, const Source *source, Content *content) {
    if (!read_points(reading, source) || !kind_decide(reading, &content->summary) ||
        !assemble_lines(reading, content) || !transform_lines(reading, content) ||
        !frame_lines(reading, content))
        return false;
    Job *job = reading->progress.job;
    if (job->progress)
        job->progress(job->context, "read", 1);
    content->summary.report = report_write(&reading->report);
    return content->summary.report || error_memory(reading->error);
}

bool read_content(const Source *source, const ReadOptions *options, Content *content, Job *job,
                  Error *error) {
    double started = clock_seconds();
    Reading reading = {.options = options, .progress = {.job = job}, .error = error};
    *content = (Content){0};
    bool ok = read_lines(&reading, source, content);
    builder_clear(&reading.builder);
    report_clear(&reading.report);
    if (!ok)
        content_clear(content);
    job_record(job, "read", started);
    return ok;
}

bool read_bytes(const void *data, size_t size, const ReadOptions *options, Content *content,
                Job *job, Error *error) {
    Source source = source_of_bytes(&(SourceBytes){data, size});
    ReadOptions sized = *options;
    sized.expected_bytes = size;
    return read_content(&source, &sized, content, job, error);
}
