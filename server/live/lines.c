#include "server/live/lines.h"

#include "server/live/inherited.h"
#include "server/live/merge.h"
#include "server/read/json/prometheus.h"
#include "server/read/lines/assemble.h"
#include "server/read/lines/frame.h"
#include "server/read/lines/kind.h"
#include "server/read/lines/transform.h"

/* Keeps how the first batch was read, and takes all that is said of the lines from `found`. */
static char *write_report(json_t *root, const Report *found, size_t first_warnings) {
    json_t *warnings = json_object_get(root, "warnings");
    while (json_array_size(warnings) > first_warnings)
        json_array_remove(warnings, first_warnings);
    bool failed = found->failed ||
                  (found->warnings && json_array_extend(warnings, found->warnings) != 0) ||
                  (found->choices &&
                   json_object_update(json_object_get(root, "read_as"), found->choices) != 0);
    json_object_del(root, "attributes");
    failed |= found->attributes && json_object_set(root, "attributes", found->attributes) != 0;
    return failed ? NULL : report_text(root);
}

static bool make_lines(Reading *reading, const Manifest *manifest, const Summary *dataset,
                       Content *content) {
    Summary *summary = &content->summary;
    *summary = *dataset;
    summary->report = NULL;
    reading->traits =
        (Traits){.order = !manifest_has(manifest, MANIFEST_KEYED) && dataset->kind != KIND_SERIES
                              ? ORDER_OF_FILE
                          : dataset->times ? ORDER_BY_TIME
                                           : ORDER_BY_X,
                 .x_is_time = dataset->x_is_time,
                 .times_are_unix = dataset->times == TIMES_UNIX,
                 .longest_step = manifest_has(manifest, MANIFEST_METRICS)
                                     ? prometheus_longest_step(&reading->builder)
                                     : 0};
    if (manifest_has(manifest, MANIFEST_FIXED_GRID)) {
        reading->settings.grid_width = dataset->grid_width;
        reading->settings.grid_height = dataset->grid_height;
    }
    return (!manifest_has(manifest, MANIFEST_OPEN_KIND) || kind_decide(reading, summary)) &&
           assemble_lines(reading, content) && transform_lines(reading, content) &&
           (manifest_has(manifest, MANIFEST_FIXED_FRAME) || frame_lines(reading, content));
}

bool live_lines_create(const Manifest *manifest, const Summary *dataset, Content *content, Job *job,
                       Error *error) {
    *content = (Content){0};
    Inherited inherited;
    Segment *merged = inherited_open(&inherited, dataset, NULL, error)
                          ? merge_segments(manifest, 0, manifest->count, job, error)
                          : NULL;
    if (!merged) {
        inherited_clear(&inherited);
        return false;
    }
    double started = clock_seconds();
    if (manifest_has(manifest, MANIFEST_UPLOADED))
        inherited_drop_transforms(&inherited);
    Reading reading = {&inherited.options, .settings = inherited.settings, .builder = merged->rows,
                       .progress = {.job = job}, .error = error};
    merged->rows = (Builder){0};
    segment_release(merged);
    reading.builder.kept.decimal = inherited_decimal(&inherited);
    bool ok = make_lines(&reading, manifest, dataset, content) &&
              ((content->summary.report = write_report(inherited.report, &reading.report,
                                                       (size_t)manifest->head.first_warnings)) ||
               error_memory(error));
    builder_clear(&reading.builder);
    report_clear(&reading.report);
    inherited_clear(&inherited);
    if (!ok)
        content_clear(content);
    job_record(job, "assemble", started);
    return ok;
}
