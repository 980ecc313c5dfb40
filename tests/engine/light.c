/* What the light and the colour composition promise. */
#include "engine/colour/colormap.h"
#include "tests/engine/set.h"

#include <stdlib.h>

enum { SIDE = 64, ANGLES = 72, OFFSETS = 8 };

/* The mean lightness of a straight line's left flank less that of its right. */
static double flank_difference(double angle, Light light) {
    double sums[2] = {0}, counts[2] = {0};
    Point along = {cos(angle), sin(angle)};
    for (int offset = 0; offset < OFFSETS; offset++) {
        double shift = (offset + 0.5) / OFFSETS;
        Point centre = {SIDE / 2.0 - along.y * shift, SIDE / 2.0 + along.x * shift};
        const Point points[] = {{centre.x - SIDE * along.x, centre.y - SIDE * along.y},
                                {centre.x + SIDE * along.x, centre.y + SIDE * along.y},
                                END_LINE};
        Set *set = set_of_points(points, COUNT(points), pixel_view(SIDE, SIDE));
        set->style.light = light;
        set->style.scale = (Scale){SCALE_POWER, 1, 2};
        Image image = set_draw(set);
        for (int y = 0; y < SIDE; y++)
            for (int x = 0; x < SIDE; x++) {
                double left =
                    (SIDE - y - 0.5 - centre.y) * along.x - (x + 0.5 - centre.x) * along.y;
                if (fabs(left) > 1) /* every pixel this near has ink, at any angle */
                    continue;
                sums[left < 0] += lab_of(image_at(image, x, y)).l;
                counts[left < 0]++;
            }
        free(image.pixels);
        set_destroy(set);
    }
    return sums[0] / counts[0] - sums[1] / counts[1];
}

typedef struct {
    double least, mean, most;
} Spread;

static Spread flanks_over_angles(Light light) {
    Spread spread = {INFINITY, 0, 0};
    for (int i = 0; i < ANGLES; i++) {
        double difference = flank_difference(2 * M_PI * i / ANGLES, light);
        assert_true(light.kind != LIGHT_ADAPTIVE || difference > 0);
        spread =
            (Spread){fmin(spread.least, fabs(difference)), spread.mean + fabs(difference) / ANGLES,
                     fmax(spread.most, fabs(difference))};
    }
    print_message("flanks differ by %.2f to %.2f, mean %.2f\n", spread.least, spread.most,
                  spread.mean);
    return spread;
}

static void adaptive_light_has_no_orientation_bias(void **state) {
    (void)state;
    Spread spread = flanks_over_angles((Light){.kind = LIGHT_ADAPTIVE});
    assert_true(spread.mean > 5);
    assert_true(spread.least >= 0.75 * spread.mean && spread.most <= 1.25 * spread.mean);
}

static void a_fixed_light_loses_lines_that_run_towards_it(void **state) {
    (void)state;
    Spread spread = flanks_over_angles((Light){LIGHT_MANUAL, 315, 60, 0});
    assert_true(spread.least < 0.05 * spread.most);
}

static void upper_light_ignores_the_direction_of_travel(void **state) {
    (void)state;
    for (int degrees = 0; degrees < 180; degrees += 15) {
        Point reach = {99 * cos(degrees * M_PI / 180), 99 * sin(degrees * M_PI / 180)};
        const Point points[] = {
            {20.3 - reach.x, 20.4 - reach.y}, {20.3 + reach.x, 20.4 + reach.y}, END_LINE};
        Set *set = set_of_points(points, COUNT(points), pixel_view(40, 40));
        for (int trial = 0; trial < 4; trial++) {
            set->style.sigma = trial % 2;
            set->style.light.kind = trial < 2 ? LIGHT_UPPER : LIGHT_ADAPTIVE;
            Image forwards = set_draw(set);
            set_reverse(set);
            double distance = image_distance(forwards, set_draw(set), set->style.background);
            assert_that(trial < 2 ? distance < 0.05 : distance > 2, "%d degrees: %f", degrees,
                        distance);
            free(forwards.pixels);
        }
        set_destroy(set);
    }
}

static double hue_of(Lab lab) {
    return atan2(lab.b, lab.a) * 180 / M_PI;
}

/* Shading may turn no pixel's hue from that of the plain plot, nor a cluster's from its own. */
static void assert_hues_kept(Set *set, const double *hue) {
    Image lit = set_draw(set);
    set->style.shading = SHADING_NONE;
    Image plain = set_draw(set);
    set->style.shading = SHADING_LAB;
    int checked = 0;
    for (int i = 0; i < lit.width * lit.height; i++) {
        Lab colour = lab_of(lit.pixels[i]), unlit = lab_of(plain.pixels[i]);
        if (hypot(colour.a, colour.b) <= 15)
            continue;
        double turn = fabs(remainder(hue_of(colour) - (hue ? *hue : hue_of(unlit)), 360));
        assert_that(turn <= 3, "the hue turned by %.2f degrees at L %.0f", turn, colour.l);
        checked++;
    }
    assert_true(checked > 1000);
    free(lit.pixels);
    free(plain.pixels);
}

static void single_hue_shading_keeps_the_hue(void **state) {
    (void)state;
    Set *set = set_of_walks(40, 300, 120, 100);
    set->style.phi = -40;
    const char *names[] = {"blues", "greens", "oranges", "purples", "reds"};
    for (size_t i = 0; i < COUNT(names); i++) {
        assert_true(colormap_parse(names[i], &set->style.colormap));
        assert_hues_kept(set, NULL);
    }
    set_deal_clusters(set, 1);
    for (int degrees = 0; degrees < 360; degrees += 30) {
        set->style.cluster_hue[0] = degrees;
        assert_hues_kept(set, &set->style.cluster_hue[0]);
    }
    set_destroy(set);
}

static void highlights_colour_only_their_lines(void **state) {
    (void)state;
    const Point points[] = {{0, 10.5}, {40, 10.5}, END_LINE, {20.5, 0}, {20.5, 40}, END_LINE};
    Set *set = set_of_points(points, COUNT(points), pixel_view(40, 40));
    set->style.background.a = 0;
    Image before = set_draw(set);
    set->style.highlight = &(uint32_t){1};
    set->style.highlight_count = 1;
    set->style.highlight_color = (Rgba){0, 200, 50, 255};
    Image after = set_draw(set);
    for (int y = 0; y < 40; y++)
        assert_memory_equal(&after.pixels[y * 40 + 20], &set->style.highlight_color, sizeof(Rgba));
    assert_int_equal(image_differences(before, after), 3 * 40);
    free(before.pixels);
    set_destroy(set);
}

int light_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(adaptive_light_has_no_orientation_bias),
        cmocka_unit_test(a_fixed_light_loses_lines_that_run_towards_it),
        cmocka_unit_test(upper_light_ignores_the_direction_of_travel),
        cmocka_unit_test(single_hue_shading_keeps_the_hue),
        cmocka_unit_test(highlights_colour_only_their_lines),
    };
    return cmocka_run_group_tests_name("light", tests, NULL, NULL);
}
