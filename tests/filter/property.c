/* An answer under a filter is the answer from an upload of just those rows. */
#include "tests/api/fixture.h"
#include "tests/filter/oracle.h"
#include "tests/filter/suites.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT_WORLDS = 2, LONG_WORLDS = 60, FILTERS = 10 };

/* "whole" holds `world`, and "rows" what `filter` leaves of it, which is `left`. */
typedef struct {
    const World *world;
    World *left;
    int count;
    Bytes filter, view;
    char tile[32];
    uint64_t seed;
} Trial;

static const char *const STYLES[] = {
    "sigma=0.5",
    "mu=0.2&scale=eq_hist&highlight=3",
    "rank_by=anomaly&highlight=flagged",
    "clusters=3&weight=cde",
    "clusters=group&phi=auto",
    "clusters=group&group_by=type&only=1",
    "rank_by=length&kernel=5",
};

static const char *const LISTS[] = {
    "ranking?limit=100",
    "ranking.csv?rank_by=anomaly&clusters=2",
    "ranking?rank_by=points&q=T&clusters=group&group_by=size",
    "anomalies?limit=100",
    "anomalies.csv?clusters=group",
    "clusters?clusters=4",
    "clusters?clusters=group&group_by=type",
};

static void assert_same_answer(const Trial *trial, const char *format, ...) PRINTF(2);
static void assert_same_answer(const Trial *trial, const char *format, ...) {
    char path[512];
    va_list list;
    va_start(list, format);
    vsnprintf(path, sizeof path, format, list);
    va_end(list);
    Reply filtered = fetch(D "whole/%s%s", path, trial->filter.data);
    Reply uploaded = fetch(D "rows/%s", path);
    assert_that(filtered.body.size == uploaded.body.size &&
                    memcmp(filtered.body.data, uploaded.body.data, filtered.body.size) == 0,
                "%s%s:\n%.700s\nand not\n%.700s", path, trial->filter.data, filtered.body.data,
                uploaded.body.data);
    reply_clear(&filtered);
    reply_clear(&uploaded);
}

static const char *some_id(Trial *trial) {
    const WorldLine *line;
    do
        line = &trial->left->lines[random_below(&trial->seed, WORLD_LINES)];
    while (!line->count);
    return line->id;
}

static void compare_afresh(Trial *trial) {
    const char *style = STYLES[random_below(&trial->seed, COUNT(STYLES))];
    assert_same_answer(trial, "render.png?%s&%s", trial->view.data, style);
    assert_same_answer(trial, "legend.json?%s&%s", trial->view.data, style);
    assert_same_answer(trial, "%s?%s", trial->tile, style);
    for (size_t i = 0; i < COUNT(LISTS); i++)
        assert_same_answer(trial, "%s", LISTS[i]);
    assert_same_answer(trial, "line?id=%s&rank_by=anomaly", some_id(trial));
    assert_same_answer(trial, "similar?id=%s", some_id(trial));
}

static void compare_density(const Trial *trial, const char *path, const char *view) {
    assert_that(same_pixels(fetch_image(D "whole/%s?phi=0&%s%s&rank_within=dataset", path, view,
                                        trial->filter.data),
                            fetch_image(D "rows/%s?phi=0&%s", path, view)),
                "%s?%s%s has another density", path, view, trial->filter.data);
}

/* The list is the whole dataset's, without the lines that the filter removes. */
static void compare_order(const Trial *trial, const char *list, const char *score) {
    json_t *all = fetch_json(D "whole/%s", list), *row;
    json_t *some = fetch_json(D "whole/%s?rank_within=dataset%s", list, trial->filter.data);
    size_t index, place = 0;
    assert_that(number_at(some, "total") == trial->count, "%s leaves %g lines, not %d",
                trial->filter.data, number_at(some, "total"), trial->count);
    json_array_foreach(member_at(all, "lines"), index, row) {
        if (!trial->left->lines[strtol(text_at(row, "id") + 1, NULL, 10)].count)
            continue;
        json_t *kept = json_array_get(member_at(some, "lines"), place++);
        assert_string_equal(text_at(kept, "id"), text_at(row, "id"));
        assert_true(number_at(kept, score) == number_at(row, score));
        if (json_object_get(kept, "rank"))
            assert_int_equal(number_at(kept, "rank"), trial->count - place);
    }
    assert_int_equal(place, trial->count);
    json_decref(all);
    json_decref(some);
}

static void compare_histogram(const Trial *trial) {
    json_t *histogram = fetch_json(D "whole/histogram?of=type%s", trial->filter.data), *value;
    size_t index;
    int untyped = trial->count;
    json_array_foreach(member_at(histogram, "values"), index, value) {
        int lines = 0;
        for (const WorldLine *line = trial->left->lines; line < trial->left->lines + WORLD_LINES;
             line++)
            lines += line->count && line->type && !strcmp(line->type, text_at(value, "value"));
        assert_int_equal(number_at(value, "lines"), lines);
        untyped -= lines;
    }
    assert_int_equal(number_at(histogram, "missing"), untyped);
    json_decref(histogram);
}

static void compare_context(const Trial *trial) {
    const char *view = trial->view.data, *filter = trial->filter.data;
    assert_that(
        same_pixels(fetch_image(D "whole/render.png?phi=0&context=true&%s%s", view, filter),
                    fetch_image(D "whole/render.png?phi=0&context=true&%s%s&rank_within=dataset",
                                view, filter)),
        "%s has two contexts", filter);
}

static void expect_nothing(const Trial *trial) {
    const char *filter = trial->filter.data;
    assert_int_equal(ink_of(fetch_image(D "whole/render.png?highlight=flagged%s", filter)), 0);
    assert_int_equal(ink_of(fetch_image(D "whole/%s?clusters=2%s", trial->tile, filter)), 0);
    assert_true(fetch_number("total", D "whole/ranking?%s", filter) == 0);
    assert_true(fetch_number("total", D "whole/anomalies?%s", filter) == 0);
}

/* Returns whether the filter left some lines. */
static bool try_filter(const World *world, uint64_t seed) {
    Trial trial = {world, support_alloc(1, sizeof(World)), .seed = seed};
    *trial.left = *world;
    trial.count = oracle_filter(trial.left, &trial.seed, &trial.filter);
    bytes_text(&trial.view, "bbox=");
    world_write_box(world, world->view, &trial.view);
    int column = random_below(&trial.seed, 2);
    if (world->kind == WORLD_MAP)
        snprintf(trial.tile, sizeof trial.tile, "tiles/2/%d/1.png", 3 * column);
    else
        snprintf(trial.tile, sizeof trial.tile, "tiles/1/%d/%d.png", column,
                 random_below(&trial.seed, 2));

    compare_order(&trial, "ranking", "outlierness");
    compare_order(&trial, "anomalies", "anomaly");
    compare_histogram(&trial);
    if (trial.count) {
        world_upload(trial.left, "rows");
        compare_afresh(&trial);
    } else {
        expect_nothing(&trial);
    }
    if (trial.count && world->times_rise) {
        compare_context(&trial);
        compare_density(&trial, "render.png", trial.view.data);
        compare_density(&trial, trial.tile,
                        world->kind == WORLD_SERIES && column ? "weight=column" : "weight=cde");
    }
    free(trial.left);
    bytes_clear(&trial.filter);
    bytes_clear(&trial.view);
    return trial.count > 0;
}

static void try_worlds(WorldKind kind, bool times_rise) {
    int worlds = getenv("LINELIGHT_LONG_TESTS") ? LONG_WORLDS : SHORT_WORLDS, compared = 0;
    for (int i = 0; i < worlds; i++) {
        uint64_t seed = 1000003 * (uint64_t)(2 * (WORLD_KINDS * i + kind) + times_rise + 1);
        World *world = world_create(kind, times_rise, seed);
        world_upload(world, "whole");
        for (uint64_t filter = 1; filter <= FILTERS; filter++)
            compared += try_filter(world, seed + 7919 * filter);
        free(world);
    }
    print_message("# %d filters, of which %d left lines\n", worlds * FILTERS, compared);
    assert_true(2 * compared > worlds * FILTERS);
}

static void filtered_series_equal_an_upload_of_their_rows(void **state) {
    (void)state;
    try_worlds(WORLD_SERIES, true);
}

static void filtered_tracks_equal_an_upload_of_their_rows(void **state) {
    (void)state;
    try_worlds(WORLD_PLANE, true);
}

static void filtered_tracks_across_the_antimeridian_do_too(void **state) {
    (void)state;
    try_worlds(WORLD_MAP, true);
}

static void filtered_tracks_with_times_in_disorder_do_too(void **state) {
    (void)state;
    try_worlds(WORLD_PLANE, false);
    try_worlds(WORLD_MAP, false);
}

int run_property_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filtered_series_equal_an_upload_of_their_rows),
        cmocka_unit_test(filtered_tracks_equal_an_upload_of_their_rows),
        cmocka_unit_test(filtered_tracks_across_the_antimeridian_do_too),
        cmocka_unit_test(filtered_tracks_with_times_in_disorder_do_too),
    };
    return cmocka_run_group_tests_name("property", tests, NULL, NULL);
}
