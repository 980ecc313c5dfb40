/* Small inputs on which other line renderers and tile servers have failed. */
#include "tests/api/fixture.h"

#include <stdlib.h>

/* With a kernel of one pixel, the density is the count itself. */
static double count_at(double x, double y, const char *more) {
    return fetch_number("density", D "case/pick?kernel=1&x=%g&y=%g&%s", x, y, more);
}

static void direction_and_tiling_change_no_density(void **state) {
    (void)state;
    static const char STYLE[] = "shading=none&background=ffffff&scale=linear&vmax=1";
    upload("case" SQUARE(512), "id,x,y\na,250.3,501.8\na,262.7,492.4\n");
    upload("reversed" SQUARE(512), "id,x,y\na,262.7,492.4\na,250.3,501.8\n");
    Image whole = fetch_image(D "case/render.png?%s", STYLE);
    for (int x = 0; x < 2; x++) {
        Image tile = fetch_image(D "case/tiles/1/%d/0.png?%s", x, STYLE);
        for (int row = 0; row < 256; row++)
            assert_memory_equal(&tile.pixels[row * 256], &whole.pixels[row * 512 + x * 256],
                                256 * sizeof(Rgba));
        assert_true(ink_of(tile) > 10);
    }
    assert_true(same_pixels(whole, fetch_image(D "reversed/render.png?%s", STYLE)));
}

static void a_lone_line_has_one_colour_in_two_tiles(void **state) {
    (void)state;
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\nlone,10,400.5\nlone,500,400.5\n");
    for (int i = 0; i < 100; i++)
        bytes_format(&csv, "%d,10,300.5\n%d,200,300.5\n", i, i);
    upload_to(api, "case" SQUARE(512), &csv);
    bytes_clear(&csv);
    Image left = fetch_image(D "case/tiles/1/0/0.png"),
          right = fetch_image(D "case/tiles/1/1/0.png");
    assert_int_equal(pixel_at(&left, 100, 111).a, 255);
    for (int y = 108; y <= 114; y++)
        assert_true(same_colour(pixel_at(&left, 255, y), pixel_at(&right, 0, y)));
    free(left.pixels);
    free(right.pixels);
}

static void missing_values_leave_two_strokes(void **state) {
    (void)state;
    upload("case?bbox=0,0,5,6&grid=100x60",
           "id,x,y\na,0,2\na,1,3\na,2,NaN\na,3,NaN\na,4,5\na,5,4\n");
    Image image = fetch_image(D "case/render.png?kernel=1");
    assert_in_range(ink_in(&image, 0, 0, 22, 60), 20, 21);
    assert_int_equal(ink_in(&image, 22, 0, 56, 60), 0);
    assert_in_range(ink_in(&image, 78, 0, 22, 60), 20, 21);
    free(image.pixels);
}

static void a_line_inside_one_pixel_counts_once(void **state) {
    (void)state;
    upload("case" SQUARE(16), "id,x,y\na,0.2,0.2\na,0.4,0.4\n");
    assert_near(count_at(0.5, 0.5, ""), 1, 1e-6);
    assert_int_equal(ink_of(fetch_image(D "case/render.png?kernel=1")), 1);
}

static void lines_count_and_passes_do_not(void **state) {
    (void)state;
    upload("case" SQUARE(16), "id,x,y\na,1,5.5\na,9,5.5\na,1,5.5\na,9,5.5\n");
    assert_near(count_at(4.5, 5.5, ""), 1, 1e-6);
    upload("case" SQUARE(16), "id,x,y\na,1,5.5\na,9,5.5\nb,1,5.5\nb,9,5.5\nc,1,5.5\nc,9,5.5\n");
    assert_near(count_at(4.5, 5.5, ""), 3, 1e-6);
}

static void each_series_adds_one_to_a_column(void **state) {
    (void)state;
    upload("case?kind=series&bbox=0,0,16,128&grid=16x128",
           "id,x,y\nflat,0,5.5\nflat,16,5.5\nsteep,4.1,20.5\nsteep,4.9,119.5\n");
    double steep = 0;
    for (int y = 10; y < 128; y++)
        steep += count_at(4.5, y + 0.5, "weight=column");
    assert_near(steep, 1, 0.01);
    assert_near(count_at(4.5, 5.5, "weight=column"), 1, 1e-6);
}

static void a_flat_series_is_visible(void **state) {
    (void)state;
    upload("case", "id,x,y\na,0,7\na,1,7\na,2,7\n");
    assert_true(fetch_number("view.1", D "case") < 7 && fetch_number("view.3", D "case") > 7);
    assert_in_range(ink_of(fetch_image(D "case/render.png?width=200&kernel=1")), 150, 200);
}

static void a_huge_spike_leaves_two_strokes(void **state) {
    (void)state;
    upload("case", "id,x,y\na,0,0\na,1,1e12\na,2,0\n");
    Image image = fetch_image(D "case/render.png?bbox=-1.01,0,3.01,1&width=100&height=50&kernel=1");
    assert_int_equal(ink_in(&image, 0, 0, 50, 50), 50);
    assert_int_equal(ink_in(&image, 50, 0, 50, 50), 50);
    free(image.pixels);
}

static void a_box_that_is_not_finite_is_named(void **state) {
    (void)state;
    static const char *const BOXES[] = {
        "0,nan,1,1", "0,0,inf,1", "-1e308,0,1e308,1", "0,1,1,0", "0,0,1e-320,1", "0,0,1", ""};
    for (size_t i = 0; i < COUNT(BOXES); i++) {
        assert_problem(daemon_get(api, D "bands/render.png?bbox=%s", BOXES[i]), 400, "bbox");
        assert_problem(daemon_get(api, D "bands/ranking?rank_bbox=%s", BOXES[i]), 400, "rank_bbox");
    }
}

static void a_step_across_the_antimeridian_goes_the_short_way(void **state) {
    (void)state;
    upload("case", "id,lon,lat\na,179,10\na,-179,10\n");
    for (int x = 0; x < 4; x++) {
        for (int y = 0; y < 4; y++)
            assert_int_equal(ink_of(fetch_image(D "case/tiles/2/%d/%d.png", x, y)) > 0,
                             y == 1 && (x == 0 || x == 3));
    }
}

static void a_long_pause_starts_a_new_line(void **state) {
    (void)state;
    upload("case?gap=60", "id,time,x,y\na,0,0,0\na,10,1,1\na,7200,2,0\na,7210,3,1\n");
    assert_true(fetch_number("lines", D "case") == 2);
    assert_true(fetch_number("properties.points", D "case/line?id=a%%232") == 2);
}

static void two_lines_both_show_under_eq_hist(void **state) {
    (void)state;
    upload("case" SQUARE(64), "id,x,y\na,2,32.5\na,62,32.5\nb,32.5,2\nb,32.5,62\n");
    Image image = fetch_image(D "case/render.png?scale=eq_hist");
    assert_true(pixel_at(&image, 10, 31).g < 128 && pixel_at(&image, 32, 10).g < 128);
    free(image.pixels);
}

int run_case_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(direction_and_tiling_change_no_density),
        cmocka_unit_test(a_lone_line_has_one_colour_in_two_tiles),
        cmocka_unit_test(missing_values_leave_two_strokes),
        cmocka_unit_test(a_line_inside_one_pixel_counts_once),
        cmocka_unit_test(lines_count_and_passes_do_not),
        cmocka_unit_test(each_series_adds_one_to_a_column),
        cmocka_unit_test(a_flat_series_is_visible),
        cmocka_unit_test(a_huge_spike_leaves_two_strokes),
        cmocka_unit_test(a_box_that_is_not_finite_is_named),
        cmocka_unit_test(a_step_across_the_antimeridian_goes_the_short_way),
        cmocka_unit_test(a_long_pause_starts_a_new_line),
        cmocka_unit_test(two_lines_both_show_under_eq_hist),
    };
    return cmocka_run_group_tests_name("known faults", tests, NULL, NULL);
}
