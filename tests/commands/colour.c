#include "engine/colour/colormap.h"
#include "tests/commands/suites.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_near(double value, double expected, double tolerance) {
    assert_that(fabs(value - expected) <= tolerance, "%.6f is not %.6f", value, expected);
}

static double chroma_of(Lab lab) {
    return hypot(lab.a, lab.b);
}

static double degrees_from(Lab lab, double hue) {
    return fabs(remainder(atan2(lab.b, lab.a) * 180 / M_PI - hue, 360));
}

static Lab polar(double lightness, double chroma, double hue) {
    return (Lab){lightness, chroma * cos(hue * M_PI / 180), chroma * sin(hue * M_PI / 180)};
}

static Rgb in_eight_bits(Rgb rgb) {
    return (Rgb){round(rgb.r * 255) / 255, round(rgb.g * 255) / 255, round(rgb.b * 255) / 255};
}

static Rgb random_rgb(uint64_t *seed) {
    double r = support_random(seed), g = support_random(seed);
    return (Rgb){r, g, support_random(seed)};
}

static void ciede2000_matches_the_published_pairs(void **state) {
    (void)state;
    Bytes table = support_read_file(support_shared_path("data/ciede2000.txt"));
    int pairs = 0;
    for (char *rest = table.data, *row; (row = strtok_r(NULL, "\n", &rest));) {
        if (*row == '#')
            continue;
        double cell[20];
        for (size_t i = 0; i < sizeof cell / sizeof *cell; i++)
            cell[i] = strtod(row, &row);
        Lab one = {cell[2], cell[3], cell[4]}, other = {cell[17], cell[18], cell[19]};
        assert_near(lab_ciede2000(one, other), cell[15], 0.00005);
        assert_near(lab_ciede2000(other, one), cell[15], 0.00005);
        pairs++;
    }
    assert_int_equal(pairs, 34);
    bytes_clear(&table);
}

/* Where only one of lightness, chroma and hue differs, the formula can be worked on paper. */
static void ciede2000_matches_its_simple_cases(void **state) {
    (void)state;
    assert_near(lab_ciede2000((Lab){0, 0, 0}, (Lab){100, 0, 0}), 100, 1e-9);
    assert_near(lab_ciede2000((Lab){70, 0, 0}, (Lab){90, 0, 0}), 20 / (1 + 0.015 * 900 / sqrt(920)),
                1e-9);
    assert_near(lab_ciede2000((Lab){50, 0, 20}, (Lab){50, 0, 60}), 40 / (1 + 0.045 * 40), 1e-9);
    /* At a mean chroma of 25, a is stretched by 1.5 - sqrt(1/2) / 2. */
    double stretch = 1.5 - sqrt(0.5) / 2;
    assert_near(lab_ciede2000((Lab){50, -20, 0}, (Lab){50, -30, 0}),
                10 * stretch / (1 + 0.045 * 25 * stretch), 1e-6);
    /* Either side of hue 0, the mean hue is 0 and not 180. T(0) = 1.3202. */
    assert_near(lab_ciede2000(polar(50, 100, -1), polar(50, 100, 1)),
                200 * sin(M_PI / 180) / (1 + 1.5 * 1.3202), 1e-3);
}

static void ciede2000_is_symmetric_and_zero_only_for_equals(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        Lab one = lab_from_rgb(random_rgb(&seed)), other = lab_from_rgb(random_rgb(&seed));
        assert_true(lab_ciede2000(one, one) == 0);
        assert_true(lab_ciede2000(one, other) > 0);
        assert_near(lab_ciede2000(one, other), lab_ciede2000(other, one), 1e-9);
    }
}

static void primaries_have_their_known_lab_values(void **state) {
    (void)state;
    static const struct {
        Rgb rgb;
        Lab lab;
    } KNOWN[] = {{{1, 1, 1}, {100, 0, 0}},
                 {{0, 0, 0}, {0, 0, 0}},
                 {{0.5, 0.5, 0.5}, {53.39, 0, 0}},
                 {{1, 0, 0}, {53.24, 80.09, 67.20}},
                 {{0, 1, 0}, {87.73, -86.18, 83.18}},
                 {{0, 0, 1}, {32.30, 79.19, -107.86}}};
    for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++) {
        Lab lab = lab_from_rgb(KNOWN[i].rgb);
        assert_near(lab.l, KNOWN[i].lab.l, 0.01);
        assert_near(lab.a, KNOWN[i].lab.a, 0.01);
        assert_near(lab.b, KNOWN[i].lab.b, 0.01);
    }
}

static void colours_in_gamut_come_back_unchanged(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < 5000; i++) {
        Rgb rgb = i < 8 ? (Rgb){i & 1, i >> 1 & 1, i >> 2} : random_rgb(&seed);
        Rgb back[] = {lab_to_rgb(lab_from_rgb(rgb)), lab_to_rgb_keeping_hue(lab_from_rgb(rgb))};
        for (int j = 0; j < 2; j++)
            assert_near(fabs(back[j].r - rgb.r) + fabs(back[j].g - rgb.g) + fabs(back[j].b - rgb.b),
                        0, 1e-7);
    }
}

static void colours_out_of_gamut_lose_only_the_chroma_that_they_must(void **state) {
    (void)state;
    for (int hue = 0; hue < 360; hue += 5)
        for (int lightness = 5; lightness <= 90; lightness += 5) {
            Lab fitted = lab_from_rgb(lab_to_rgb_keeping_hue(polar(lightness, 140, hue)));
            assert_near(fitted.l, lightness, 1e-5);
            assert_near(degrees_from(fitted, hue), 0, 1e-3);
            assert_false(lab_in_gamut(polar(lightness, chroma_of(fitted) + 0.05, hue)));
        }
    Rgb clipped = lab_to_rgb((Lab){50, 140, 0});
    assert_true(clipped.r == 1 && clipped.g == 0);
}

static void assert_colour(const char *name, double t, const char *expected) {
    Colormap colormap;
    assert_that(colormap_parse(name, &colormap), "%s is refused", name);
    Rgb rgb = colormap_at(&colormap, t);
    char text[32];
    snprintf(text, sizeof text, "%02lx%02lx%02lx", lround(rgb.r * 255), lround(rgb.g * 255),
             lround(rgb.b * 255));
    assert_string_equal(text, expected);
}

static void names_and_stops_give_their_colours(void **state) {
    (void)state;
    assert_colour("viridis", 0, "440154");
    assert_colour("Viridis", 1, "fde725");
    assert_colour("MAGMA_R", 0, "fcfdbf");
    assert_colour("YlGnBu", 0.5, "41b6c4");
    assert_colour("greys", 7, "000000");
    assert_colour("greys", -1, "ffffff");
    assert_colour("ffffcc,800026", 1, "800026");
    assert_colour("#000,FE0080,fff", 0.25, "7f0040");

    size_t count = 0;
    for (const char *name; (name = colormap_name(count)); count++) {
        char reversed[32];
        Colormap forward, backward;
        snprintf(reversed, sizeof reversed, "%s_r", name);
        assert_that(colormap_parse(name, &forward) && colormap_parse(reversed, &backward), "%s",
                    name);
        assert_near(colormap_at(&forward, 0.3).g, colormap_at(&backward, 0.7).g, 1e-6);
        assert_int_equal(forward.single_hue, count >= 7);
    }
    assert_int_equal(count, 13);
}

static void malformed_colormaps_are_refused(void **state) {
    (void)state;
    static const char *const BAD[] = {"",        "_r",      "magma_r_r", "magm",     "magmas",
                                      "ffffff",  "ffffff,", ",fff,000",  "fff,,000", "ffff,0000",
                                      "fff 000", "fff,00g", "fff,0x0"};
    Colormap colormap;
    for (size_t i = 0; i < sizeof BAD / sizeof *BAD; i++)
        assert_that(!colormap_parse(BAD[i], &colormap), "\"%s\" is accepted", BAD[i]);
    Bytes stops = {0};
    bytes_text(&stops, "fff");
    for (int count = 2; count <= COLORMAP_MAX_STOPS + 1; count++) {
        assert_true(bytes_text(&stops, ",123"));
        assert_int_equal(colormap_parse(stops.data, &colormap), count <= COLORMAP_MAX_STOPS);
    }
    bytes_clear(&stops);
}

static void every_ramp_darkens_gains_chroma_and_keeps_its_hue(void **state) {
    (void)state;
    for (int hue = 0; hue < 360; hue += 3) {
        Colormap ramp;
        colormap_of_hue(hue, &ramp);
        Lab before = lab_from_rgb(colormap_at(&ramp, 0));
        assert_true(lab_ciede2000(before, (Lab){100, 0, 0}) > 15);
        for (int step = 1; step <= 50; step++) {
            Lab lab = lab_from_rgb(colormap_at(&ramp, step / 50.0));
            assert_true(lab.l < before.l - 0.5);
            assert_that(chroma_of(lab) > chroma_of(before) - 0.05,
                        "chroma falls at hue %d, step %d", hue, step);
            assert_near(degrees_from(lab, hue), 0, 0.2);
            for (int shift = -40; shift <= 20; shift += 20) {
                Lab shaded = lab_from_rgb(
                    in_eight_bits(lab_to_rgb_keeping_hue((Lab){lab.l + shift, lab.a, lab.b})));
                assert_that(chroma_of(shaded) <= 15 || degrees_from(shaded, hue) < 3,
                            "hue %d drifts at step %d, shift %d", hue, step, shift);
            }
            before = lab;
        }
    }
}

int run_colour_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ciede2000_matches_the_published_pairs),
        cmocka_unit_test(ciede2000_matches_its_simple_cases),
        cmocka_unit_test(ciede2000_is_symmetric_and_zero_only_for_equals),
        cmocka_unit_test(primaries_have_their_known_lab_values),
        cmocka_unit_test(colours_in_gamut_come_back_unchanged),
        cmocka_unit_test(colours_out_of_gamut_lose_only_the_chroma_that_they_must),
        cmocka_unit_test(names_and_stops_give_their_colours),
        cmocka_unit_test(malformed_colormaps_are_refused),
        cmocka_unit_test(every_ramp_darkens_gains_chroma_and_keeps_its_hue),
    };
    return cmocka_run_group_tests_name("colour", tests, NULL, NULL);
}
