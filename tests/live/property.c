/* Any order and cutting of batches, with repeats, answers as one upload of their rows. */
#include "engine/base/random.h"
#include "tests/live/common.h"
#include "tests/live/model.h"

#include <stdio.h>
#include <stdlib.h>

enum { SHORT_TRIALS = 4, LONG_TRIALS = 120, BATCHES = 36 };

static const char *const ROUTES[] = {
    "anomalies?",
    "tiles/1/1/0.png?highlight=flagged&",
    "ranking?clusters=group&rank_by=size&",
    "ranking?where=size>2&from=1700000900&",
    "anomalies.csv?where=id<>'n2'&to=1700002400&",
    "render.png?from=1700000600&rank_within=dataset&clusters=2&",
    "histogram?of=time&",
};

static void compare(const Model *model, const char *options) {
    char path[256];
    snprintf(path, sizeof path, "upload?%s", options);
    Bytes rows = model_write_upload(model);
    upload_to(api, path, &rows);
    bytes_clear(&rows);
    assert_same_dataset("live", "upload");
    for (size_t i = 0; i < COUNT(ROUTES); i++)
        assert_same_answer("live", "upload", ROUTES[i]);
}

static void send_batch(Model *model, const char *method, const char *path, ModelForm form,
                       int status) {
    Bytes body = model_write_batch(model, form);
    change(method, path, body.data, status);
    bytes_clear(&body);
    model_apply(model);
}

static void remove_a_line(Model *model) {
    int line = 1 + (int)random_below(&model->random, MODEL_LINES - 1),
        points = model_count_points(model);
    Model without = *model;
    model_remove_line(&without, line);
    char path[64];
    snprintf(path, sizeof path, "live/line?id=n%d", line);
    bool exists = model_count_points(&without) < points;
    change("DELETE", path, NULL, exists ? 204 : 404);
    if (exists)
        *model = without;
}

/* Trials take turns to start with a plain upload, where `keeps_values`, and to have a retention. */
static void try_batches(ModelShape shape, const char *more, bool keeps_values, uint64_t seed) {
    Model *model = support_alloc(1, sizeof *model);
    *model = (Model){shape, seed * 7919 + shape, .retain = seed & 1 ? 9 : 0};
    bool starts_plain = keeps_values && seed & 2;
    char options[128], path[256], retain[32] = "";
    snprintf(options, sizeof options, "grid=48x32&keep=team,size&group=team&%s", more);
    if (model->retain)
        snprintf(retain, sizeof retain, "retain=%dm", model->retain);
    snprintf(path, sizeof path, "live%s?%s&%s", starts_plain ? "" : "/points", options,
             starts_plain ? "" : retain);
    model_choose_batch(model, true);
    send_batch(model, starts_plain ? "PUT" : "POST", path, WRITE_CSV, 201);
    snprintf(path, sizeof path, "live/points?%s", retain);
    for (int batch = 1; batch <= BATCHES; batch++) {
        model_choose_batch(model, false);
        send_batch(model, "POST", path, (ModelForm)random_below(&model->random, WRITE_FORMS), 200);
        if (batch == BATCHES / 2 && !*more)
            remove_a_line(model);
        if (batch == BATCHES * 3 / 4 && seed & 4) {
            daemon_kill(api);
            daemon_run(api, LIST("--threads", "2", "--quiet"), NULL);
        }
        if (batch % (BATCHES / 2) == 0)
            compare(model, options);
    }
    change("DELETE", "live", NULL, 204);
    free(model);
}

static void try_many(ModelShape shape, const char *more, bool keeps_values) {
    for (uint64_t seed = 0; seed < (live_is_long_run() ? LONG_TRIALS : SHORT_TRIALS); seed++)
        try_batches(shape, more, keeps_values, live_is_long_run() ? seed : 3 * seed + shape);
}

static void batches_of_series_answer_as_one_upload(void **state) {
    (void)state;
    try_many(SHAPE_OF_SERIES, "", true);
}

static void so_do_those_that_are_resampled_and_rescaled(void **state) {
    (void)state;
    try_many(SHAPE_OF_SERIES, "resample=3m&normalize=zscore", false);
}

static void so_do_tracks_that_pauses_cut(void **state) {
    (void)state;
    try_many(SHAPE_OF_MAP, "gap=200", true);
}

static void so_do_paths_in_a_plane(void **state) {
    (void)state;
    try_many(SHAPE_OF_PLANE, "", true);
}

int run_property_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_of_series_answer_as_one_upload),
        cmocka_unit_test(so_do_those_that_are_resampled_and_rescaled),
        cmocka_unit_test(so_do_tracks_that_pauses_cut),
        cmocka_unit_test(so_do_paths_in_a_plane),
    };
    return cmocka_run_group_tests_name("property", tests, NULL, NULL);
}
