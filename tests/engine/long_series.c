/* Long series under detail=auto, against the same lines drawn segment by segment. */
#include "engine/base/cpu.h"
#include "engine/base/random.h"
#include "server/cache/cache.h"
#include "tests/engine/set.h"

#include <stdlib.h>

enum { LINES = 7, POINTS = 9000, WIDTH = 150, HEIGHT = 140, SPIKE_X = 50, GAP_X = 100 };

/* Smooth lines, walks and noise in the lower part of the view. One has a spike of a single point
 * and a gap with a jump inside one column, one many gaps in every column, one a hole that a single
 * segment bridges, and the last has few points. */
static Set *set_of_long_series(void) {
    uint64_t seed = 3;
    Point *points = support_alloc((LINES + 1) * (POINTS + 2), sizeof *points), *next = points;
    for (int line = 0; line < LINES; line++) {
        double walk = 0;
        for (int i = 0; i < POINTS; i += line == LINES - 1 ? 700 : 1) {
            double x = (i + 0.5) * WIDTH / POINTS, noise = random_normal(&seed);
            walk += line % 3 == 1 ? 0.15 * noise : 0;
            double y = 10 + 7 * line + 12 * sin(x / 9 + line) + walk + (line % 3 == 2) * 2 * noise;
            if (line == 0 && i == SPIKE_X * POINTS / WIDTH + 20)
                y = HEIGHT - 4.5;
            if (line == 0 && i == GAP_X * POINTS / WIDTH + 20)
                *next++ = (Point)END_PART;
            if (line == 2 && i % 4 == 3)
                *next++ = (Point)END_PART;
            if (line == 0 && i >= GAP_X * POINTS / WIDTH + 20)
                y = HEIGHT - 4.5;
            if (line != 4 || x < 115 || x > 140)
                *next++ = (Point){x, y};
        }
        *next++ = (Point)END_LINE;
    }
    Set *set = set_of_points(points, (size_t)(next - points), pixel_view(WIDTH, HEIGHT));
    free(points);
    /* Only scenes of millions of points get one by themselves. */
    assert_null(set->scene->long_series);
    set->scene->long_series = long_series_create(set->scene, &set->job, &set->error);
    assert_ok(set->scene->long_series, set->error);
    assert_true(drawing_has_long_series(&set->drawing));
    return set;
}

static bool apply_case(Set *set, int index) {
    static const uint32_t HIGHLIGHTED[] = {1, 4};
    render_default_style(&set->style);
    set->style.weight = index == 1 ? WEIGHT_COLUMN : index == 2 ? WEIGHT_CDE : WEIGHT_COUNT;
    set->style.sigma = index == 2 ? 1 : 0.5;
    set->style.mu = 0.5; /* so that lines tie */
    set->style.kernel = index == 1 ? 7 : 3;
    set->style.highlight = HIGHLIGHTED;
    set->style.highlight_count = index == 1 ? COUNT(HIGHLIGHTED) : 0;
    if (index == 3) {
        set_deal_clusters(set, 3);
        set->style.only = 3;
    }
    return index <= 3;
}

static void they_look_as_the_exact_picture_does(void **state) {
    (void)state;
    Set *set = set_of_long_series();
    for (int i = 0; apply_case(set, i); i++) {
        Image image = set_draw(set);
        set->style.detail = DETAIL_EXACT;
        double distance = image_distance(image, set_draw(set), set->style.background);
        print_message("case %d: %.3f\n", i, distance);
        assert_that(distance <= 0.5, "case %d is off by %.3f", i, distance);
        free(image.pixels);
    }
    set_destroy(set);
}

static void a_spike_is_kept_and_a_gap_stays_open(void **state) {
    (void)state;
    Set *set = set_of_long_series();
    set->style.kernel = 1;
    set->style.background = (Rgba){0};
    Image image = set_draw(set);
    for (int y = 5; y < 30; y++)
        for (int x = 0; x < WIDTH; x++)
            assert_int_equal(image_at(image, x, y).a > 0, x == SPIKE_X);
    assert_true(image_at(image, SPIKE_X, 4).a && image_at(image, GAP_X, 4).a);
    assert_false(image_at(image, SPIKE_X, 3).a);
    free(image.pixels);
    set_destroy(set);
}

static void rectangles_and_instruction_sets_agree(void **state) {
    (void)state;
    const Rect rect = {GAP_X - 27, 61, 63, 50};
    CpuLevel best = cpu_level();
    Set *set = set_of_long_series();
    for (int i = 0; apply_case(set, i); i++) {
        set->style.scale = (Scale){SCALE_POWER, 0.5, 3};
        Image whole = set_draw(set);
        for (CpuLevel level = CPU_PLAIN; level <= best; level++) {
            cpu_limit(level);
            Image part = set_draw_rect(set, rect);
            assert_int_equal(image_differences(part, image_cut(whole, rect)), 0);
            assert_true(image_ink(part, set->style.background) > 200);
        }
        free(whole.pixels);
    }
    set_destroy(set);
}

static void a_memo_keeps_the_two_details_apart(void **state) {
    (void)state;
    Set *set = set_of_long_series();
    Image fresh = set_draw(set);
    Cache *cache = cache_create(64 << 20, &set->error);
    assert_ok(cache, set->error);
    set->drawing.memo = cache_memo(cache);
    set->style.detail = DETAIL_EXACT;
    assert_true(image_differences(fresh, set_draw(set)) > 0);
    set->style.detail = DETAIL_AUTO;
    assert_int_equal(image_differences(fresh, set_draw(set)), 0);
    free(fresh.pixels);
    cache_destroy(cache);
    set_destroy(set);
}

static void small_datasets_and_close_views_are_drawn_exactly(void **state) {
    (void)state;
    assert_true(long_series_pays(200 * 100000, 200));
    assert_false(long_series_pays(2000000, 20));
    assert_false(long_series_pays(5000 * 1440, 5000));
    Set *set = set_of_long_series();
    set_look(set, view_of_box(PROJECTION_LINEAR, (Box){0, 0, 10, HEIGHT}, WIDTH, HEIGHT));
    assert_false(drawing_has_long_series(&set->drawing));
    set_destroy(set);
}

int long_series_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(they_look_as_the_exact_picture_does),
        cmocka_unit_test(a_spike_is_kept_and_a_gap_stays_open),
        cmocka_unit_test(rectangles_and_instruction_sets_agree),
        cmocka_unit_test(a_memo_keeps_the_two_details_apart),
        cmocka_unit_test(small_datasets_and_close_views_are_drawn_exactly),
    };
    return cmocka_run_group_tests_name("long series", tests, NULL, NULL);
}
