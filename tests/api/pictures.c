/* Full renders, figures and legends, and what each parameter does to them. */
#include "server/params/definitions.h"
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <string.h>

/* For each parameter: what it needs beside it, a value that shows, and one that is refused. */
static const struct {
    const char *name, *beside, *good, *bad;
} EFFECTS[] = {
    {"bbox", "", "0,0,100,100", "0,0,0,1"},
    {"width", "", "100", "0"},
    {"height", "", "100", "8193"},
    {"mu", "", "0", "2"},
    {"sigma", "", "1", "-1"},
    {"eta", "", "0.3", "101"},
    {"phi", "", "auto", "strong"},
    {"max_delta_e", "phi=auto", "1", "-1"},
    {"kernel", "", "7", "17"},
    {"colormap", "", "ffffcc,800026", "rainbow"},
    {"scale", "", "eq_hist", "0"},
    {"vmax", "", "50", "0"},
    {"weight", "", "column", "heavy"},
    {"background", "", "000000", "black"},
    {"colors", "", "256", "16"},
    {"shading", "", "rgb-scaled", "phong"},
    {"imin", "sigma=0", "image", "tile"},
    {"light", "", "45,30", "45,91"},
    {"light.2", "clusters=group", "45,30", "45"},
    {"smooth", "sigma=0", "6", "17"},
    {"only", "clusters=3", "2", "0"},
    {"highlight", "", "3", "-1"},
    {"highlight_id", "", "n3", "nobody"},
    {"highlight_color", "highlight=3", "ff0000", "red"},
    {"clusters", "", "3", "17"},
    {"hues", "clusters=3", "10,130,250", "10,,20"},
    {"rank_bbox", "", "30,30,80,80", "1,2,3"},
    {"rank_by", "", "length", "id"},
    {"where", "", "group='east'", "group="},
    {"from", "", "2024-07-01", "soon"},
    {"to", "", "2024-07-01", "now-1"},
    {"through", "", "200,200,256,256", "1,2,3"},
    {"avoid", "", "200,200,256,256", "1,2,3"},
    {"rank_within", "through=0,0,64,256&clusters=2", "dataset", "view"},
    {"context", "where=group='east'", "true", "grey"},
    {"group_by", "clusters=group", "id", "nothing"},
};

static bool has_effect_row(const char *name) {
    for (size_t i = 0; i < COUNT(EFFECTS); i++) {
        if (strcmp(EFFECTS[i].name, strcmp(name, "light.N") == 0 ? "light.2" : name) == 0)
            return true;
    }
    return false;
}

static void check_effect(const char *route, size_t row) {
    char base[128];
    const char *name = EFFECTS[row].name;
    bool needs_times = strcmp(name, "from") == 0 || strcmp(name, "to") == 0;
    snprintf(base, sizeof base, D "%s/%s?%s", needs_times ? "seasons" : "bands", route,
             EFFECTS[row].beside);
    assert_that(!same_body(fetch("%s", base), fetch("%s&%s=%s", base, name, EFFECTS[row].good)),
                "%s changes nothing in %s", name, route);
    assert_problem(daemon_get(api, "%s&%s=%s", base, name, EFFECTS[row].bad), 400, name);
}

static void each_parameter_shows_on_renders_and_tiles(void **state) {
    (void)state;
    for (ParamId id = 0; id < PARAM_COUNT; id++)
        assert_that(!param_is_taken(id, PARAMS_PICTURE) || has_effect_row(PARAM_TABLE[id].name) ||
                        id == PARAM_DETAIL,
                    "%s is not tested", PARAM_TABLE[id].name);
    for (size_t i = 0; i < COUNT(EFFECTS); i++) {
        check_effect("render.png", i);
        if (!strstr("bbox width height imin", EFFECTS[i].name))
            check_effect("tiles/0/0/0.png", i);
    }
}

static void detail_changes_nothing_on_a_small_dataset(void **state) {
    (void)state;
    static const char *const ROUTES[] = {"render.png", "tiles/0/0/0.png", "legend.json"};
    for (size_t i = 0; i < COUNT(ROUTES); i++) {
        assert_true(
            same_body(fetch(D "bands/%s", ROUTES[i]), fetch(D "bands/%s?detail=exact", ROUTES[i])));
        assert_problem(daemon_get(api, D "bands/%s?detail=low", ROUTES[i]), 400, "auto or exact");
    }
}

static void what_does_not_apply_is_refused(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"lanes/tiles/0/0/0.png?imin=image", "imin=image does not apply"},
        {"lanes/legend.json?z=3&imin=image", "imin=image does not apply"},
        {"lanes/tilejson.json?imin=image", "imin=image does not apply"},
        {"lanes/render.png?clusters=5&light.7=upper", "light.7 does not apply with 5 clusters"},
        {"bands/render.png?clusters=group&light.4=upper", "light.4 does not apply with 3 clusters"},
        {"bands/tiles/9/0/0.png?clusters=group&only=4", "only=4 does not apply"},
        {"lanes/render.png?clusters=group", "group"},
        {"lanes/ranking?clusters=group", "group"},
        {"lanes/tilejson.json?clusters=group", "group"},
        {"lanes/wmts.xml?highlight_id=nobody", "highlight_id"},
        {"lanes/render.png?light.1=upper", "without clusters"},
        {"lanes/render.png?only=1", "without clusters"},
        {"lanes/render.png?hues=10", "without clusters"},
        {"lanes/render.png?clusters=2&hues=1,2,3", "hues"},
        {"lanes/render.png?clusters=2&colormap=blues", "colormap does not apply"},
        {"lanes/render.png?max_delta_e=2", "without phi=auto"},
        {"lanes/render.png?shading=rgb&phi=auto", "shading=rgb"},
        {"lanes/render.png?highlight_color=f00", "without highlight"},
        {"lanes/render.png?title=T", "title does not apply"},
        {"lanes/render.png?grid=5x5", "grid does not apply"},
        {"lanes/render.png?z=3", "z does not apply"},
        {"lanes/tiles/0/0/0.png?width=512", "width does not apply"},
        {"lanes/legend.json?z=3&width=512", "width does not apply with z"},
        {"lanes/legend.json?retina=true", "without z"},
        {"lanes/ranking?mu=1", "mu does not apply"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++)
        assert_problem(daemon_get(api, D "%s", CASES[i][0]), 400, CASES[i][1]);
}

static void greek_names_work_in_a_url(void **state) {
    (void)state;
    assert_true(same_body(fetch(D "lanes/render.png?%%CE%%BC=1&%%CF%%83=.1&%%CE%%B7=2&%%CF%%86=-9"),
                          fetch(D "lanes/render.png?mu=1&sigma=0.1&eta=2&phi=-9")));
}

static void sizes_and_boxes_follow_the_rules(void **state) {
    (void)state;
    static const struct {
        const char *path;
        int width, height;
        const char *box;
    } CASES[] = {
        {"equator/render.png", 200, 100, "-2,-1,2,1"},
        {"equator/render.png?width=50", 50, 25, "-2,-1,2,1"},
        {"equator/render.png?height=30", 60, 30, "-2,-1,2,1"},
        {"equator/render.png?width=1", 1, 1, "-2,-1,2,1"},
        {"equator/render.png?width=400&height=200", 400, 200, "-2,-1,2,1"},
        {"equator/render.png?width=400&height=100", 400, 100, "-4.000"},
        {"equator/render.png?width=100&height=100", 100, 100, "-2,-1.999"},
        {"equator/render.png?bbox=0,0,1,1&width=90&height=30", 90, 30, "0,0,1,1"},
        {"equator/render.png?bbox=0,0,1,1&width=90", 90, 90, "0,0,1,1"},
        {"equator/render.png?bbox=0,0,1,1", 200, 100, "-0.5000"},
        {"equator/render.png?bbox=179,-1,-179,1&height=40", 40, 40, "179,-1,-179,1"},
        {"bands/render.png?width=90&height=30", 90, 30, "0,0,256,256"},
        {"bands/render.png?bbox=0,0,100,50&width=80", 80, 40, "0,0,100,50"},
        {"seasons/render.png?bbox=2024-02-01,0,2024-03-01,9&width=80", 80, 40,
         "1706745600,0,1709251200,9"},
    };
    upload("equator?bbox=-2,-1,2,1&grid=200x100", "id,lon,lat\na,-1,0\na,1,0.5\n");
    for (size_t i = 0; i < COUNT(CASES); i++) {
        Reply reply = fetch(D "%s", CASES[i].path);
        Image image = support_decode_png(reply.body.data, reply.body.size);
        char size[32];
        snprintf(size, sizeof size, "%dx%d", CASES[i].width, CASES[i].height);
        const char *box = reply_header(&reply, "Linelight-Bbox");
        assert_that(image.width == CASES[i].width && image.height == CASES[i].height &&
                        strncmp(box, CASES[i].box, strlen(CASES[i].box)) == 0,
                    "%s is %s at %dx%d", CASES[i].path, box, image.width, image.height);
        assert_string_equal(reply_header(&reply, "Linelight-Size"), size);
        free(image.pixels);
        reply_clear(&reply);
    }
    assert_problem(daemon_get(api, D "equator/render.png?height=8192"), 400, "width of");
}

static void what_must_always_hold(void **state) {
    (void)state;
    uint64_t seed = 7;
    for (int i = 0; i < 4; i++) {
        char path[128];
        snprintf(path, sizeof path, D "%s/render.png?kernel=%d&eta=%g", i % 2 ? "lanes" : "seasons",
                 1 + 2 * i, 0.5 + 5 * support_random(&seed));
        assert_true(same_pixels(fetch_image("%s&phi=0&mu=%g", path, support_random(&seed)),
                                fetch_image("%s&shading=none", path)));
        assert_true(same_pixels(fetch_image("%s&sigma=0&mu=%g", path, support_random(&seed)),
                                fetch_image("%s&sigma=0&mu=%g", path, support_random(&seed))));
    }
}

static void highlights_are_the_top_outliers(void **state) {
    (void)state;
    json_t *top = fetch_json(D "lanes/ranking?limit=2");
    assert_true(same_pixels(fetch_image(D "lanes/render.png?highlight=2"),
                            fetch_image(D "lanes/render.png?highlight_id=%s&highlight_id=%s",
                                        text_at(top, "lines.1.id"), text_at(top, "lines.0.id"))));
    json_decref(top);
    assert_true(same_pixels(fetch_image(D "bands/render.png?highlight=60"),
                            fetch_image(D "bands/render.png?highlight=1000")));
}

static void only_leaves_the_other_clusters_out(void **state) {
    (void)state;
    Image north = fetch_image(D "bands/render.png?clusters=group&only=2");
    assert_true(ink_in(&north, 45, 0, 35, 256) > 2000);
    assert_int_equal(ink_in(&north, 90, 0, 166, 256), 0);
    free(north.pixels);
}

static void figures_come_in_three_formats(void **state) {
    (void)state;
    static const char *const FORMATS[][3] = {
        {"png", "image/png", "\x89PNG"},
        {"svg", "image/svg+xml", "<?xml"},
        {"pdf", "application/pdf", "%PDF"},
    };
    for (size_t i = 0; i < COUNT(FORMATS); i++) {
        Reply reply = fetch(D "seasons/figure.%s", FORMATS[i][0]);
        assert_string_equal(reply_header(&reply, "Content-Type"), FORMATS[i][1]);
        assert_memory_equal(reply.body.data, FORMATS[i][2], strlen(FORMATS[i][2]));
        reply_clear(&reply);
    }
    for (ParamId id = PARAM_TITLE; id <= PARAM_YLABEL; id++)
        assert_false(same_body(fetch(D "seasons/figure.png"),
                               fetch(D "seasons/figure.png?%s=Words", PARAM_TABLE[id].name)));
}

static void the_legend_gives_the_scale_in_force(void **state) {
    (void)state;
    json_t *legend = fetch_json(D "lanes/legend.json?width=200");
    assert_true(number_at(legend, "phi") == -20 && number_at(legend, "width") == 200);
    assert_true(same_pixels(fetch_image(D "lanes/render.png?width=200"),
                            fetch_image(D "lanes/render.png?width=200&vmax=%.17g&scale=%.17g",
                                        number_at(legend, "vmax"), number_at(legend, "exponent"))));
    json_decref(legend);
    assert_true(fetch_number("clusters.1.hue", D "bands/legend.json?clusters=3&hues=5,-10") == 350);
    assert_true(ink_of(fetch_image(D "lanes/legend.png?z=4")) > 1000);
}

static void listed_colormaps_are_those_drawn(void **state) {
    (void)state;
    json_t *list = fetch_json("/v1/colormaps"), *colormaps = member_at(list, "colormaps"), *entry;
    assert_true(json_array_size(colormaps) >= 13);
    size_t index;
    json_array_foreach(colormaps, index, entry) {
        Image image = fetch_image(D "bands/render.png?width=32&phi=0&vmax=1e-9&colormap=%s_r",
                                  text_at(entry, "name"));
        Rgba dense = pixel_at(&image, 20, 25);
        long stop = strtol(text_at(entry, "stops.0") + 1, NULL, 16);
        assert_near(dense.r, stop >> 16, 1);
        assert_near(dense.g, stop >> 8 & 255, 1);
        assert_near(dense.b, stop & 255, 1);
        free(image.pixels);
    }
    json_decref(list);
}

int run_picture_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_parameter_shows_on_renders_and_tiles),
        cmocka_unit_test(detail_changes_nothing_on_a_small_dataset),
        cmocka_unit_test(what_does_not_apply_is_refused),
        cmocka_unit_test(greek_names_work_in_a_url),
        cmocka_unit_test(sizes_and_boxes_follow_the_rules),
        cmocka_unit_test(what_must_always_hold),
        cmocka_unit_test(highlights_are_the_top_outliers),
        cmocka_unit_test(only_leaves_the_other_clusters_out),
        cmocka_unit_test(figures_come_in_three_formats),
        cmocka_unit_test(the_legend_gives_the_scale_in_force),
        cmocka_unit_test(listed_colormaps_are_those_drawn),
    };
    return cmocka_run_group_tests_name("pictures", tests, NULL, NULL);
}
