/* Segments, without the daemon: merges fall anywhere, and the counts are a manifest's own. */
#include "engine/base/random.h"
#include "server/live/append.h"
#include "server/live/encoding.h"
#include "server/live/lines.h"
#include "server/live/merge.h"
#include "server/read/read.h"
#include "server/store/layout.h"
#include "tests/live/common.h"
#include "tests/live/model.h"

#include <stdlib.h>

static const ReadOptions OPTIONS = {.keep = "team,size", .group = "team"};

typedef struct {
    Model model;
    Manifest *manifest;
    Summary summary;
} Trial;

static void append(Trial *trial) {
    Error error;
    Batch batch;
    Inherited inherited;
    Appended appended;
    Bytes body = model_write_batch(&trial->model, WRITE_CSV);
    Source source = source_of_bytes(&(SourceBytes){body.data, body.size});
    assert_ok(batch_read(&batch, &source, &OPTIONS, trial->manifest ? &trial->summary : NULL,
                         &(Job){0}, &error),
              error);
    if (!trial->manifest) {
        trial->summary = batch.summary;
        trial->summary.radius = RANKING_DEFAULT_RADIUS;
        trial->summary.report = report_write(&batch.report);
    }
    Manifest *next = manifest_copy(trial->manifest, 1, &error);
    assert_ok(next && inherited_open(&inherited, &trial->summary, NULL, &error), error);
    if (!trial->manifest)
        next->head.flags = rows_choose_flags(&batch, &inherited);
    next->head.retain =
        trial->model.retain ? (double)trial->model.retain * MODEL_STEP_SECONDS : INFINITY;
    assert_ok(append_batch(next, &batch, &inherited, &appended, &(Job){0}, &error), error);
    manifest_destroy(trial->manifest);
    trial->manifest = next;
    model_apply(&trial->model);
    inherited_clear(&inherited);
    batch_clear(&batch);
    bytes_clear(&body);
}

static void merge_any(Trial *trial) {
    Error error;
    Manifest *manifest = trial->manifest;
    size_t first = random_below(&trial->model.random, (uint32_t)manifest->count);
    size_t end =
        first + 1 + random_below(&trial->model.random, (uint32_t)(manifest->count - first));
    const Segment *merged = merge_segments(manifest, first, end, &(Job){0}, &error);
    assert_ok(merged, error);
    manifest_replace(manifest, first, end, merged, manifest->entries[end - 1].floor);
}

static void store_and_load(Trial *trial) {
    Error error;
    const Manifest *manifest = trial->manifest;
    StoredSegments stored = {.items = support_alloc(manifest->count, sizeof(StoredSegment)),
                             .count = manifest->count};
    assert_ok(encoding_write_manifest(manifest, &stored.manifest, &error), error);
    for (size_t i = 0; i < manifest->count; i++) {
        stored.items[i].number = manifest->entries[i].number;
        assert_ok(
            encoding_write_segment(manifest->entries[i].segment, &stored.items[i].bytes, &error),
            error);
    }
    manifest_destroy(trial->manifest);
    assert_ok(trial->manifest = encoding_read_manifest(&stored, &trial->summary, &error), error);
    stored_segments_clear(&stored);
}

/* The version covers every byte of the lines and of their summary. */
static void compare(const Trial *trial) {
    Error error;
    Content live, upload;
    char versions[2][STORE_VERSION_SIZE];
    Bytes rows = model_write_upload(&trial->model);
    assert_ok(live_lines_create(trial->manifest, &trial->summary, &live, &(Job){0}, &error) &&
                  read_bytes(rows.data, rows.size, &OPTIONS, &upload, &(Job){0}, &error) &&
                  layout_version(&live, versions[0], &error) &&
                  layout_version(&upload, versions[1], &error),
              error);
    assert_string_equal(versions[0], versions[1]);
    content_clear(&live);
    content_clear(&upload);
    bytes_clear(&rows);
}

static void counts_and_lines_are_exact_under_any_merges_and_retention(void **state) {
    (void)state;
    enum { BATCHES = 50 };
    for (uint64_t seed = 0; seed < (live_is_long_run() ? 3000 : 45); seed++) {
        Trial *trial = support_alloc(1, sizeof *trial);
        Model *model = &trial->model;
        *model = (Model){(ModelShape)(seed % 3), .random = seed};
        for (int batch = 0; batch < BATCHES; batch++) {
            if (random_below(&model->random, 8) == 0)
                model->retain = 4 * (int)random_below(&model->random, 5);
            model_choose_batch(model, batch == 0);
            append(trial);
            assert_that(trial->manifest->head.points == model_count_points(model) &&
                            trial->manifest->head.lines == model_count_lines(model),
                        "seed %d, batch %d: %d points in %d lines, not %d in %d", (int)seed, batch,
                        (int)trial->manifest->head.points, (int)trial->manifest->head.lines,
                        model_count_points(model), model_count_lines(model));
            uint32_t choice = random_below(&model->random, 10);
            if (choice < 3)
                merge_any(trial);
            else if (choice == 3)
                store_and_load(trial);
            if (batch % 7 == 0)
                compare(trial);
        }
        manifest_destroy(trial->manifest);
        free(trial->summary.report);
        free(trial);
    }
}

int run_segment_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_and_lines_are_exact_under_any_merges_and_retention)};
    return cmocka_run_group_tests_name("segments", tests, NULL, NULL);
}
