/* Distortion and automatic phi, against measurements on the pictures that are served. */
#include "engine/colour/lab.h"
#include "tests/api/fixture.h"

#include <stdlib.h>

static Lab lab_of(Rgba pixel) {
    return lab_from_rgb((Rgb){pixel.r / 255.0, pixel.g / 255.0, pixel.b / 255.0});
}

/* `both` holds the parameters that the plain plot shares with the lit one. */
static double measure(const char *name, const char *both, const char *lit) {
    Image plain = fetch_image(D "%s/render.png?background=transparent&%s&shading=none", name, both);
    Image shaded = fetch_image(D "%s/render.png?background=transparent&%s&%s", name, both, lit);
    double sum = 0, count = 0;
    for (int i = 0; i < plain.width * plain.height; i++) {
        assert_int_equal(shaded.pixels[i].a, plain.pixels[i].a);
        count += plain.pixels[i].a != 0;
        if (!same_colour(plain.pixels[i], shaded.pixels[i]))
            sum += lab_ciede2000(lab_of(plain.pixels[i]), lab_of(shaded.pixels[i]));
    }
    assert_true(count > 0.02 * plain.width * plain.height && count < plain.width * plain.height);
    free(plain.pixels);
    free(shaded.pixels);
    return sum / count;
}

static void distortion_is_that_of_the_served_pictures(void **state) {
    (void)state;
    static const char *const CASES[][3] = {
        {"lanes", "", ""},
        {"lanes", "", "phi=0"},
        {"lanes", "colormap=blues&kernel=5", "phi=-35&mu=1"},
        {"lanes", "", "shading=rgb&sigma=0&light=315,60"},
        {"seasons", "weight=column&width=500", "shading=rgb-scaled&phi=15"},
        {"seasons", "scale=eq_hist", "imin=image&sigma=0"},
        {"bands", "clusters=group&only=1,3", "light.3=0,30"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++)
        assert_near(
            fetch_number("delta_e", D "%s/distortion?%s&%s", CASES[i][0], CASES[i][1], CASES[i][2]),
            measure(CASES[i][0], CASES[i][1], CASES[i][2]), 0.01);
}

static void check_automatic_phi(const char *name, double tolerance) {
    char lit[64];
    snprintf(lit, sizeof lit, "phi=auto&max_delta_e=%g", tolerance);
    json_t *answer = fetch_json(D "%s/distortion?%s", name, lit);
    double delta_e = number_at(answer, "delta_e"), phi = number_at(answer, "phi");
    json_decref(answer);
    print_message("%s: phi %.2f gives %.3f\n", name, phi, delta_e);
    assert_true(phi >= -40 && phi < 0 && delta_e <= tolerance);
    assert_true(phi == -40 || delta_e >= 0.9 * tolerance);
    assert_near(delta_e, measure(name, "", lit), 0.01);
}

static void an_automatic_phi_fills_its_tolerance(void **state) {
    (void)state;
    check_automatic_phi("lanes", 3);
    check_automatic_phi("seasons", 1.5);
    assert_true(fetch_number("phi", D "lanes/distortion?phi=auto&max_delta_e=50") == -40);
}

/* Each file uploads with no options, and draws. */
static void check_corpus_file(const char *file, const char *name, const char *kind) {
    Bytes body = support_read_file(support_shared_path(file));
    upload_to(api, name, &body);
    bytes_clear(&body);
    json_t *description = fetch_json(D "%s", name);
    assert_string_equal(text_at(description, "kind"), kind);
    json_decref(description);
    check_automatic_phi(name, 3);
    assert_true(ink_of(fetch_image(D "%s/tiles/0/0/0.png", name)) > 0);
}

static void real_files_draw_within_the_tolerance(void **state) {
    (void)state;
    check_corpus_file("data/corpus/ais_brittany.csv.gz", "ais", "geographic");
    check_corpus_file("data/corpus/flights_switzerland.csv.gz", "flights", "geographic");
    check_corpus_file("data/corpus/hurricanes_hurdat2.csv.gz", "hurricanes", "geographic");
    check_corpus_file("data/corpus/stocks_us_weekly.csv.gz", "stocks", "series");
    check_corpus_file("data/corpus/temperature_weekly.csv.gz", "temperature", "series");
}

int run_distortion_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distortion_is_that_of_the_served_pictures),
        cmocka_unit_test(an_automatic_phi_fills_its_tolerance),
        cmocka_unit_test(real_files_draw_within_the_tolerance),
    };
    return cmocka_run_group_tests_name("distortion", tests, NULL, NULL);
}
