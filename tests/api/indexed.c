/* Indexed pictures against those in full colour. */
#include "engine/colour/lab.h"
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <string.h>

/* In a PNG: the colour type in IHDR, and the first chunk after the signature. */
enum { COLOUR_TYPE_AT = 25, INDEXED = 3, FIRST_CHUNK = 8, CHUNK_FRAME = 12 };

static Lab on_white(Rgba colour) {
    double over = colour.a / (255.0 * 255), under = 1 - colour.a / 255.0;
    return lab_from_rgb(
        (Rgb){colour.r * over + under, colour.g * over + under, colour.b * over + under});
}

static void compare_with_full_colour(const char *path, Rgba background) {
    Reply replies[] = {fetch(D "%s", path), fetch(D "%s&colors=256", path)};
    assert_int_equal(replies[1].body.data[COLOUR_TYPE_AT], INDEXED);
    assert_that(replies[1].body.size * 2 <= replies[0].body.size, "%s: %zu bytes against %zu", path,
                replies[1].body.size, replies[0].body.size);
    Image full = support_decode_png(replies[0].body.data, replies[0].body.size);
    Image indexed = support_decode_png(replies[1].body.data, replies[1].body.size);
    double total = 0, inked = 0;
    for (int i = 0; i < full.width * full.height; i++) {
        Rgba wanted = full.pixels[i], got = indexed.pixels[i];
        assert_that(wanted.a < 255 || got.a == 255, "%s: a solid pixel is not", path);
        if (same_colour(wanted, background)) {
            assert_that(same_colour(got, background), "%s: ink on the background", path);
            continue;
        }
        total += lab_ciede2000(on_white(wanted), on_white(got));
        inked++;
    }
    assert_that(total / inked <= 1.2, "%s is off by %.3f", path, total / inked);
    free(full.pixels);
    free(indexed.pixels);
    reply_clear(&replies[0]);
    reply_clear(&replies[1]);
}

static void an_indexed_picture_looks_the_same_in_half_the_bytes(void **state) {
    (void)state;
    const Rgba white = {255, 255, 255, 255}, clear = {0};
    compare_with_full_colour("lanes/render.png?width=301", white);
    compare_with_full_colour("seasons/render.png?width=301&shading=none", white);
    compare_with_full_colour("lanes/render.png?width=301&clusters=5&only=2,3,4&phi=15", white);
    compare_with_full_colour("seasons/tiles/0/0/0.png?highlight=3", clear);
    compare_with_full_colour("seasons/tiles/0/0/0.png?highlight=flagged", clear);
    compare_with_full_colour("seasons/tiles/0/0/0.png?to=2024-07-01&context=true", clear);
    compare_with_full_colour("lanes/render.png?width=301&background=10203080",
                             (Rgba){0x10, 0x20, 0x30, 0x80});
}

/* The header, the palette and its alphas. */
static size_t size_before_pixels(const Bytes *png) {
    const uint8_t *chunk = (const uint8_t *)png->data + FIRST_CHUNK;
    while (memcmp(chunk + 4, "IDAT", 4) != 0)
        chunk += CHUNK_FRAME + (chunk[2] << 8 | chunk[3]);
    return (size_t)(chunk - (const uint8_t *)png->data);
}

static void tiles_share_a_palette_whatever_came_before(void **state) {
    (void)state;
    static const char *const TILES[] = {"seasons/tiles/2/1/2", "lanes/tiles/0/0/0",
                                        "lanes/tiles/9/0/0"};
    Reply first = fetch(D "seasons/tiles/0/0/0.png?colors=256&highlight=2&phi=-7");
    size_t size = size_before_pixels(&first.body);
    for (size_t i = 0; i < COUNT(TILES); i++) {
        Reply stronger = fetch(D "%s.png?colors=256&highlight=2&phi=-30", TILES[i]);
        Reply tile = fetch(D "%s.png?colors=256&highlight=2&phi=-7", TILES[i]);
        assert_int_equal(size_before_pixels(&tile.body), size);
        assert_memory_equal(tile.body.data, first.body.data, size);
        reply_clear(&stronger);
        reply_clear(&tile);
    }
    reply_clear(&first);
}

int run_indexed_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_indexed_picture_looks_the_same_in_half_the_bytes),
        cmocka_unit_test(tiles_share_a_palette_whatever_came_before),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
