/* Small inputs that line renderers are known to get wrong. */
#include "tests/engine/set.h"

#include <float.h>
#include <stdlib.h>

/* With no blur, a pixel's density is what the lines added to it. */
static Set *sharp(const Point *points, size_t count, View view) {
    Set *set = set_of_points(points, count, view);
    set->style.kernel = 1;
    return set;
}

static double column_sum(Set *set, int x) {
    double sum = 0;
    for (int y = 0; y < set->drawing.view.height; y++)
        sum += set_density(set, x, y);
    return sum;
}

static void a_segment_covers_one_pixel_a_column_both_ways(void **state) {
    (void)state;
    const Point points[] = {{250.3, 30 - 10.2}, {262.7, 30 - 19.6}, END_LINE};
    const int rows[] = {10, 11, 11, 12, 13, 14, 14, 15, 16, 17, 17, 18, 19};
    Set *set = sharp(points, COUNT(points), pixel_view(512, 30));
    for (int way = 0; way < 2; way++, set_reverse(set)) {
        for (int i = 0; i < (int)COUNT(rows); i++)
            assert_true(set_density(set, 250 + i, rows[i]) == 1);
        assert_int_equal(image_ink(set_draw(set), set->style.background), COUNT(rows));
    }
    set_destroy(set);
}

static void a_gap_is_not_bridged(void **state) {
    (void)state;
    const Point points[] = {{0.5, 2.5}, {10.5, 3.5}, END_PART, {40.5, 5.5}, {50.5, 4.5}, END_LINE};
    Set *set = sharp(points, COUNT(points), pixel_view(52, 8));
    for (int x = 0; x < 52; x++)
        assert_true(column_sum(set, x) == (x <= 10 || (x >= 40 && x <= 50)));
    set_destroy(set);
}

static void a_line_inside_one_pixel_and_a_lone_point_count_once(void **state) {
    (void)state;
    const Point points[] = {{0.2, 0.2}, {0.4, 0.4}, END_LINE,   {2.5, 0.5},
                            END_LINE,   {3.5, 0.5}, {3.5, 0.5}, END_LINE};
    Set *set = sharp(points, COUNT(points), pixel_view(4, 1));
    for (int x = 0; x < 4; x++)
        assert_true(set_density(set, x, 0) == (x != 1));
    set_destroy(set);
}

static void a_line_counts_once_however_often_it_returns(void **state) {
    (void)state;
    const Point a = {1.5, 1.5}, b = {20.5, 1.5}, end = END_LINE;
    const Point shuttle[] = {a, b, a, b, end}, three[] = {a, b, end, a, b, end, a, b, end};
    Set *one = sharp(shuttle, COUNT(shuttle), pixel_view(24, 3));
    Set *several = sharp(three, COUNT(three), pixel_view(24, 3));
    assert_true(set_density(one, 10, 1) == 1);
    assert_true(set_density(several, 10, 1) == 3);
    one->style.weight = WEIGHT_CDE;
    assert_float_equal(set_density(one, 10, 1), 3.0 / 20, 1e-6);
    set_destroy(one);
    set_destroy(several);
}

static void more_lines_than_a_cell_can_count_are_all_counted(void **state) {
    (void)state;
    enum { LINES = 140000 };
    Point *points = support_alloc(3 * LINES, sizeof *points);
    for (size_t i = 0; i < 3 * LINES; i++)
        points[i] = i % 3 == 2 ? (Point)END_LINE : (Point){i % 3 ? 6.5 : 1.5, 2.5};
    Set *many = sharp(points, 3 * LINES, pixel_view(8, 5)),
        *one = sharp(points, 3, pixel_view(8, 5));
    assert_true(set_density(many, 3, 2) == LINES);
    many->style.kernel = one->style.kernel = 3;
    many->style.sigma = one->style.sigma = 0;
    Image image = set_draw(one);
    assert_true(image_distance(image, set_draw(many), one->style.background) < 0.1);
    free(image.pixels);
    free(points);
    set_destroy(many);
    set_destroy(one);
}

static void flat_and_steep_series_each_add_one_to_a_column(void **state) {
    (void)state;
    const Point flat[] = {{0, 50.5}, {9, 50.5}, END_LINE};
    const Point steep[] = {{0, 5.5}, {4.1, 5.5}, {4.9, 104.5}, {9, 104.5}, END_LINE};
    for (int i = 0; i < 2; i++) {
        Set *set = sharp(i ? steep : flat, i ? COUNT(steep) : COUNT(flat), pixel_view(9, 110));
        set->style.weight = WEIGHT_COLUMN;
        for (int x = 0; x < 9; x++)
            assert_float_equal(column_sum(set, x), 1, 1e-5);
        set_look(set, pixel_view(9, 55)); /* the half above the view still takes its share */
        assert_float_equal(column_sum(set, 4), i ? 0.5 : 1, 1e-5);
        set_destroy(set);
    }
}

static void a_far_spike_leaves_two_strokes(void **state) {
    (void)state;
    const double heights[] = {1e6, 1e12, 1e30, 1e300, DBL_MAX};
    for (size_t i = 0; i < COUNT(heights) * 3; i++) {
        const Point points[] = {{0, 0}, {1, heights[i / 3]}, {2, 0}, END_LINE};
        Set *set = sharp(points, COUNT(points),
                         view_of_box(PROJECTION_LINEAR, (Box){-0.55, 0, 2.45, 1}, 30, 200));
        set->style.weight = (Weight)(i % 3);
        assert_true(set_density(set, 5, 100) > 0 && set_density(set, 25, 100) > 0);
        assert_int_equal(image_ink(set_draw(set), set->style.background), 2 * 200);
        set_destroy(set);
    }
}

static void wild_coordinates_are_drawn_safely(void **state) {
    (void)state;
    uint64_t seed = 9;
    Point points[600];
    for (size_t i = 0; i < COUNT(points); i++) {
        double x = pow(10, 616 * support_random(&seed) - 308),
               y = pow(10, 20 * support_random(&seed));
        points[i] = i % 6 == 5 ? (Point)END_LINE : (Point){i % 2 ? x : -x, i % 4 < 2 ? y : -x};
    }
    points[0] = (Point){1, 5.5};
    points[1] = (Point){50, 5.5};
    Set *set = set_of_points(points, COUNT(points), pixel_view(64, 64));
    for (set->style.weight = WEIGHT_COUNT; set->style.weight <= WEIGHT_COLUMN;
         set->style.weight++) {
        assert_true(set_density(set, 20, 58) > 0);
        assert_true(image_ink(set_draw(set), set->style.background) >= 150);
    }
    set_destroy(set);
}

static void a_step_over_the_antimeridian_goes_the_short_way(void **state) {
    (void)state;
    const double ends[][2] = {{179, -179}, {-179, 179}, {179, 181}, {-181, -179}};
    for (size_t i = 0; i < COUNT(ends); i++) {
        const Point points[] = {{ends[i][0], 10}, {ends[i][1], 10}, END_LINE};
        Set *set = set_of_points(points, COUNT(points),
                                 view_of_zoom(PROJECTION_MERCATOR, (Box){0}, 2, 256));
        for (int tile = 0; tile < 16; tile++) {
            set->drawing.rect = (Rect){tile % 4 * 256, tile / 4 * 256, 256, 256};
            bool expected = tile == 4 || tile == 7;
            assert_int_equal(image_ink(set_draw(set), set->style.background) > 0, expected);
            assert_int_equal(render_may_have_ink(&set->drawing), expected);
        }
        set->style.kernel = 1;
        set->style.weight = WEIGHT_CDE;
        set_look(set, view_of_box(PROJECTION_MERCATOR, (Box){170.25, 5, -169.75, 16}, 40, 9));
        for (int x = 0; x < 40; x++)
            assert_float_equal(column_sum(set, x), x >= 17 && x <= 21 ? 0.2 : 0, 1e-6);
        set_destroy(set);
    }
}

static void a_lone_line_has_one_colour_beside_a_crowded_tile(void **state) {
    (void)state;
    Point points[3 * 101] = {{-9, 400.5}, {520, 400.5}, END_LINE};
    for (size_t i = 3; i < COUNT(points); i++)
        points[i] = i % 3 == 2 ? (Point)END_LINE : (Point){i % 3 ? 200 : 20, 300.5};
    Set *set = set_of_points(points, COUNT(points),
                             view_of_zoom(PROJECTION_LINEAR, (Box){0, 0, 512, 512}, 1, 256));
    Image left = set_draw_rect(set, (Rect){0, 100, 256, 20});
    assert_int_equal(image_differences(left, set_draw_rect(set, (Rect){256, 100, 256, 20})), 0);
    assert_int_equal(image_ink(left, set->style.background), 3 * 256);
    set_destroy(set);
}

static void crossing_lines_both_show_when_equalised(void **state) {
    (void)state;
    const Point points[] = {{0, 20.5}, {40, 20.5}, END_LINE, {20.5, 0}, {20.5, 40}, END_LINE};
    for (int kernel = 1; kernel <= 3; kernel += 2) {
        Set *set = set_of_points(points, COUNT(points), pixel_view(40, 40));
        set->style.kernel = kernel;
        set->style.scale.kind = SCALE_EQ_HIST;
        Image image = set_draw(set);
        assert_true(lab_of(image_at(image, 5, 19)).l < 50 && lab_of(image_at(image, 20, 5)).l < 50);
        free(image.pixels);
        set_destroy(set);
    }
}

static void an_empty_view_is_all_background(void **state) {
    (void)state;
    const Point points[] = {{-50, -50}, {-40, -45}, END_LINE};
    Set *set = set_of_points(points, COUNT(points), pixel_view(33, 17));
    set->style.background = (Rgba){1, 2, 3, 4};
    for (ScaleKind kind = SCALE_AUTO; kind <= SCALE_EQ_HIST; kind++) {
        set->style.scale.kind = kind;
        assert_int_equal(image_ink(set_draw(set), set->style.background), 0);
    }
    set_destroy(set);
}

int case_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_segment_covers_one_pixel_a_column_both_ways),
        cmocka_unit_test(a_gap_is_not_bridged),
        cmocka_unit_test(a_line_inside_one_pixel_and_a_lone_point_count_once),
        cmocka_unit_test(a_line_counts_once_however_often_it_returns),
        cmocka_unit_test(more_lines_than_a_cell_can_count_are_all_counted),
        cmocka_unit_test(flat_and_steep_series_each_add_one_to_a_column),
        cmocka_unit_test(a_far_spike_leaves_two_strokes),
        cmocka_unit_test(wild_coordinates_are_drawn_safely),
        cmocka_unit_test(a_step_over_the_antimeridian_goes_the_short_way),
        cmocka_unit_test(a_lone_line_has_one_colour_beside_a_crowded_tile),
        cmocka_unit_test(crossing_lines_both_show_when_equalised),
        cmocka_unit_test(an_empty_view_is_all_background),
    };
    return cmocka_run_group_tests_name("cases", tests, NULL, NULL);
}
