/* What the engine says about a view, against the pictures that it draws. */
#include "engine/colour/colormap.h"
#include "engine/density/histogram.h"
#include "tests/engine/variants.h"

#include <stdlib.h>

static double distortion_of(Set *set) {
    double delta_e;
    assert_ok(render_distortion(&set->drawing, &delta_e, &set->job, &set->error), set->error);
    return delta_e;
}

static void distortion_is_that_of_the_pictures(void **state) {
    (void)state;
    Set *set = set_of_walks(50, 150, 170, 140);
    const char *name;
    for (int i = 0; (name = variant_apply(set, i)); i++) {
        double reported = distortion_of(set);
        Image lit = set_draw(set);
        set->style.shading = SHADING_NONE;
        double measured = image_distance(lit, set_draw(set), set->style.background);
        free(lit.pixels);
        assert_that(fabs(reported - measured) < 1e-4, "%s: %f, not %f", name, reported, measured);
    }
    set_destroy(set);
}

static void automatic_phi_is_the_strongest_within_the_tolerance(void **state) {
    (void)state;
    Set *set = set_of_walks(51, 150, 170, 140);
    for (int tolerance = 1; tolerance <= 4; tolerance++) {
        assert_true(
            render_auto_phi(&set->drawing, tolerance, &set->style.phi, &set->job, &set->error));
        assert_true(distortion_of(set) <= tolerance);
        set->style.phi -= 0.1;
        assert_true(distortion_of(set) > tolerance);
    }
    assert_true(render_auto_phi(&set->drawing, 50, &set->style.phi, &set->job, &set->error));
    assert_true(set->style.phi == -40);
    set_destroy(set);
}

static Histogram histogram_of(Set *set) {
    Histogram histogram;
    assert_ok(render_histogram(&set->drawing, &histogram, &set->job, &set->error), set->error);
    assert_true(histogram_is_valid(&histogram));
    return histogram;
}

static void a_deep_zoom_with_little_ink_is_counted_exactly(void **state) {
    (void)state;
    Set *set = set_of_walks(52, 100, 300, 300);
    set_look(set, view_of_zoom(PROJECTION_LINEAR, (Box){-4096, -4096, 4096, 4096}, 5, 256));
    Histogram whole = histogram_of(set);
    set_look(set, view_of_zoom(PROJECTION_LINEAR, (Box){-65536, -65536, 65536, 65536}, 9, 256));
    Histogram sampled = histogram_of(set);
    assert_int_equal(sampled.size, whole.size);
    assert_memory_equal(sampled.bytes, whole.bytes, whole.size);
    free(whole.bytes);
    free(sampled.bytes);
    set_destroy(set);
}

static void a_sample_finds_the_one_crowded_place(void **state) {
    (void)state;
    enum { SCATTERED = 300, CROWD = 50 };
    uint64_t seed = 53;
    Point points[3 * (SCATTERED + CROWD)];
    for (size_t i = 0; i < COUNT(points); i++)
        points[i] = i % 3 == 2          ? (Point)END_LINE
                    : i < 3 * SCATTERED ? (Point){support_random(&seed), support_random(&seed)}
                                        : (Point){0.3141 + (double)(i % 3) * 1e-3, 0.2718};
    Set *set = set_of_points(points, COUNT(points),
                             view_of_zoom(PROJECTION_LINEAR, (Box){0, 0, 1, 1}, 12, 256));
    set->style.kernel = 1;
    Histogram histogram = histogram_of(set);
    assert_in_range(histogram_largest(&histogram), CROWD, CROWD + 2);
    assert_float_equal(histogram_quantile(&histogram, 0.5), 1, 0.01);
    free(histogram.bytes);
    set_destroy(set);
}

static void scales_invert_and_damaged_histograms_are_refused(void **state) {
    (void)state;
    Set *set = set_of_walks(54, 300, 100, 100);
    Histogram histogram = histogram_of(set);
    for (ScaleKind kind = SCALE_AUTO; kind <= SCALE_EQ_HIST; kind++) {
        ResolvedScale tone = scale_resolve(&(Scale){kind, 0.5, 0}, &histogram);
        for (int tenths = 1; tenths <= 10; tenths++)
            assert_float_equal(scale_level(&tone, scale_density(&tone, tenths / 10.0)),
                               tenths / 10.0, 0.03);
    }
    assert_false(histogram_is_valid(&(Histogram){histogram.bytes, histogram.size - 1}));
    assert_false(histogram_is_valid(&(Histogram){histogram.bytes, 4}));
    histogram.bytes[6] = 0xff; /* the first bin */
    assert_false(histogram_is_valid(&histogram));
    free(histogram.bytes);
    set_destroy(set);
}

/* At a crossing, the pixel has the shade of the ridge that lies on top. */
static void pick_names_the_line_on_top(void **state) {
    (void)state;
    const Point points[] = {{0, 20.3}, {40, 20.3}, END_LINE, {20.5, 0}, {20.5, 40}, END_LINE};
    Set *set = set_of_points(points, COUNT(points), pixel_view(40, 40));
    set->style.scale = (Scale){SCALE_POWER, 1, 1e-3}; /* one colour, so only the light differs */
    assert_true(colormap_parse("808080,808080", &set->style.colormap));
    set->style.sigma = 1;
    for (int top = 0; top < 2; top++) {
        set->style.mu = top;
        Pick pick;
        assert_true(render_pick(&set->drawing, 21, 20, &pick, &set->job, &set->error));
        assert_int_equal(pick.top, top);
        assert_int_equal(pick.line_count, 2);
        assert_int_equal(pick.lines[1], !top);
        free(pick.lines);
        Image image = set_draw(set);
        Rgba crossing = image_at(image, 21, 20),
             alone[] = {image_at(image, 5, 20), image_at(image, 21, 5)};
        assert_true(crossing.r == alone[top].r && crossing.r != alone[!top].r);
        free(image.pixels);
    }
    set->style.sigma = 0;
    Pick pick;
    assert_true(render_pick(&set->drawing, 21, 20, &pick, &set->job, &set->error));
    assert_true(pick.top == -1 && pick.line_count == 2);
    free(pick.lines);
    set_destroy(set);
}

int survey_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distortion_is_that_of_the_pictures),
        cmocka_unit_test(automatic_phi_is_the_strongest_within_the_tolerance),
        cmocka_unit_test(a_deep_zoom_with_little_ink_is_counted_exactly),
        cmocka_unit_test(a_sample_finds_the_one_crowded_place),
        cmocka_unit_test(scales_invert_and_damaged_histograms_are_refused),
        cmocka_unit_test(pick_names_the_line_on_top),
    };
    return cmocka_run_group_tests_name("survey", tests, NULL, NULL);
}
