/* Tiles, and how they join. */
#include "engine/geometry/view.h"
#include "tests/api/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The two by two tiles from (x, y) on, as one image. `ending` follows each tile's y. */
static Image join(const char *name, int zoom, int x, int y, const char *ending) {
    Image joined = {0};
    for (int i = 0; i < 4; i++) {
        Image tile = fetch_image(D "%s/tiles/%d/%d/%d%s", name, zoom, x + i % 2, y + i / 2, ending);
        int size = tile.width;
        if (i == 0)
            joined = (Image){2 * size, 2 * size, support_alloc(4 * size * size, sizeof(Rgba))};
        for (int row = 0; row < size; row++)
            memcpy(&joined.pixels[((i / 2) * size + row) * 2 * size + (i % 2) * size],
                   &tile.pixels[row * size], size * sizeof(Rgba));
        free(tile.pixels);
    }
    return joined;
}

/* Zoom 1 of data that is not a map is its view at 512 pixels, so even what comes from the data must
 * agree with the full render. */
static void joined_tiles_are_the_full_render(void **state) {
    (void)state;
    static const char *const STYLES[] = {
        "",
        "scale=eq_hist&weight=cde",
        "scale=log&weight=column&kernel=7",
        "sigma=0.1&smooth=5&light=upper",
        "phi=auto&highlight=2",
        "colors=256&highlight=2",
        "clusters=3&only=1,2&light.1=90,40,30",
        "shading=rgb&sigma=0&light=315,60",
    };
    for (size_t i = 0; i < COUNT(STYLES); i++) {
        char ending[128];
        snprintf(ending, sizeof ending, ".png?%s", STYLES[i]);
        Image whole = fetch_image(
            D "seasons/render.png?width=512&height=512&background=transparent&%s", STYLES[i]);
        assert_that(same_pixels(join("seasons", 1, 0, 0, ending), whole), "%s", STYLES[i]);
    }
}

/* The tile whose lower right corner is nearest the middle of the lanes. */
static void middle_tile(int zoom, int *x, int *y) {
    json_t *map = fetch_json(D "lanes/tilejson.json");
    View level = view_of_zoom(PROJECTION_MERCATOR, (Box){0}, zoom, 1);
    Point middle =
        view_to_pixel(&level, (Point){number_at(map, "center.0"), number_at(map, "center.1")});
    *x = (int)lround(middle.x) - 1;
    *y = (int)lround(middle.y) - 1;
    json_decref(map);
}

/* With default parameters, the tiles must be one picture under the level's one scale. */
static void map_tiles_join_with_no_seam(void **state) {
    (void)state;
    for (int zoom = 3; zoom <= 9; zoom += 3) {
        int x, y;
        middle_tile(zoom, &x, &y);
        View level = view_of_zoom(PROJECTION_MERCATOR, (Box){0}, zoom, 1);
        Point low = view_to_data(&level, (Point){x, y + 2});
        Point high = view_to_data(&level, (Point){x + 2, y});
        json_t *legend = fetch_json(D "lanes/legend.json?z=%d", zoom);
        Image whole = fetch_image(D "lanes/render.png?bbox=%.17g,%.17g,%.17g,%.17g&width=512"
                                    "&height=512&background=transparent&vmax=%.17g&scale=%.17g",
                                  low.x, low.y, high.x, high.y, number_at(legend, "vmax"),
                                  number_at(legend, "exponent"));
        json_decref(legend);
        assert_true(ink_in(&whole, 0, 0, 512, 512) > 1000);
        assert_that(same_pixels(join("lanes", zoom, x, y, ".png"), whole), "zoom %d", zoom);
    }
}

static void a_retina_tile_is_the_next_level_with_a_wider_kernel(void **state) {
    (void)state;
    assert_true(same_pixels(fetch_image(D "bands/tiles/1/0/1@2x.png"),
                            join("bands", 2, 0, 2, ".png?kernel=5")));
    assert_true(ink_of(fetch_image(D "bands/tiles/0/0/0@2x.png?kernel=15")) > 0);
}

static void an_empty_tile_is_the_background(void **state) {
    (void)state;
    Image clear = fetch_image(D "lanes/tiles/24/16777215/0.png");
    Image painted = fetch_image(D "lanes/tiles/5/0/31@2x.png?background=102030");
    assert_true(clear.width == 256 && clear.height == 256);
    assert_true(painted.width == 512 && painted.height == 512);
    for (int i = 0; i < 256 * 256; i++)
        assert_int_equal(clear.pixels[i].a, 0);
    for (int i = 0; i < 512 * 512; i++)
        assert_true(same_colour(painted.pixels[i], (Rgba){0x10, 0x20, 0x30, 255}));
    Image veiled = fetch_image(D "lanes/tiles/5/0/31.png?background=10203080");
    assert_true(same_colour(veiled.pixels[0], (Rgba){0x10, 0x20, 0x30, 0x80}));
    free(veiled.pixels);
    free(clear.pixels);
    free(painted.pixels);
}

static void a_tile_outside_the_grid_is_not_found(void **state) {
    (void)state;
    static const char *const TILES[] = {
        "0/1/0", "2/0/4",    "25/0/0",  "-1/0/0",   "3/-1/0",
        "1/0/a", "1/0/0@3x", "1/0.5/0", "1/%200/0", "1/99999999999999999999/0"};
    for (size_t i = 0; i < COUNT(TILES); i++)
        assert_problem(daemon_get(api, D "lanes/tiles/%s.png", TILES[i]), 404, "no tile");
}

static double phi_of(Reply reply) {
    double phi = strtod(reply_header(&reply, "Linelight-Phi"), NULL);
    reply_clear(&reply);
    return phi;
}

static void the_tiles_of_a_level_share_an_automatic_phi(void **state) {
    (void)state;
    int x, y;
    middle_tile(6, &x, &y);
    double first = phi_of(fetch(D "lanes/tiles/6/%d/%d.png?phi=auto", x, y));
    assert_true(first > -40 && first < 0);
    for (int i = 1; i < 4; i++) {
        char tile[64];
        snprintf(tile, sizeof tile, D "lanes/tiles/6/%d/%d.png", x + i % 2, y + i / 2);
        assert_true(phi_of(fetch("%s?phi=auto", tile)) == first);
        assert_true(same_body(fetch("%s?phi=auto", tile), fetch("%s?phi=%.17g", tile, first)));
    }
    assert_true(phi_of(fetch(D "lanes/tiles/6/0/0.png?phi=auto&highlight=5")) == first);
    assert_true(fetch_number("phi", D "lanes/distortion?z=6&phi=auto") == first);
    assert_near(fetch_number("delta_e", D "lanes/distortion?z=6&phi=auto"), 2.85, 0.15);

    /* These two share a view, but not a kernel. */
    double retina = phi_of(fetch(D "lanes/tiles/5/0/0@2x.png?phi=auto"));
    assert_true(retina != first);
    assert_true(fetch_number("phi", D "lanes/legend.json?z=5&retina=true&phi=auto") == retina);
}

int run_tile_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joined_tiles_are_the_full_render),
        cmocka_unit_test(map_tiles_join_with_no_seam),
        cmocka_unit_test(a_retina_tile_is_the_next_level_with_a_wider_kernel),
        cmocka_unit_test(an_empty_tile_is_the_background),
        cmocka_unit_test(a_tile_outside_the_grid_is_not_found),
        cmocka_unit_test(the_tiles_of_a_level_share_an_automatic_phi),
    };
    return cmocka_run_group_tests_name("tiles", tests, NULL, NULL);
}
