/* The parameter table and its parser, with no daemon. */
#include "server/params/params.h"
#include "engine/render/render.h"
#include "server/params/parse.h"
#include "server/params/rules.h"
#include "server/params/write.h"
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <string.h>

static const Summary PLANE = {.kind = KIND_PLANE, .view = {0, 0, 1, 1}};

/* `query` is not percent-encoded. The result borrows from a buffer that the next call reuses. */
static bool parse(Params *params, ParamGroups groups, const char *query, Error *error) {
    static char text[4096];
    char *arguments[300], *rest;
    int count = 0;
    snprintf(text, sizeof text, "%s", query);
    for (char *next = strtok_r(text, "&", &rest); next; next = strtok_r(NULL, "&", &rest))
        arguments[count++] = next;
    return params_from_arguments(params, groups, count, arguments, error) &&
           params_bind(params, &PLANE, error);
}

static bool same_key(const char *first, const char *second) {
    Bytes keys[2] = {{0}};
    for (int i = 0; i < 2; i++) {
        Params params;
        Error error;
        assert_ok(parse(&params, PARAMS_PICTURE, i ? second : first, &error), error);
        assert_true(bytes_text(&keys[i], "") && params_write_key(&params, ~0u, &keys[i]));
    }
    bool same = strcmp(keys[0].data, keys[1].data) == 0;
    bytes_clear(&keys[0]);
    bytes_clear(&keys[1]);
    return same;
}

static void expect_refusal(ParamGroups groups, const char *query, const char *words) {
    Params params;
    Error error;
    assert_that(!parse(&params, groups, query, &error), "%s was accepted", query);
    assert_int_equal(error.kind, ERROR_PARAMETER);
    assert_that(strstr(error.message, words), "%s: no \"%s\" in: %s", query, words, error.message);
}

static void the_table_has_the_engines_defaults(void **state) {
    (void)state;
    Params params;
    Error error;
    Style style;
    render_default_style(&style);
    assert_ok(parse(&params, PARAMS_PICTURE, "", &error), error);
    const Style *parsed = &params.style;
    assert_true(parsed->mu == style.mu && parsed->sigma == style.sigma);
    assert_true(parsed->eta == style.eta && parsed->phi == style.phi);
    assert_true(parsed->kernel == style.kernel && parsed->smooth == style.smooth);
    assert_true(parsed->weight == style.weight && parsed->shading == style.shading);
    assert_true(parsed->detail == style.detail);
    assert_true(parsed->scale.kind == style.scale.kind && parsed->light.kind == style.light.kind);
    assert_memory_equal(&parsed->colormap, &style.colormap, sizeof style.colormap);
}

static void one_value_has_one_key(void **state) {
    (void)state;
    static const char *const PAIRS[][2] = {
        {"", "mu=0.6&sigma=.50&eta=3&phi=-20&kernel=3&colormap=MAGMA_R&scale=auto&weight=count"},
        {"", "colors=full&shading=lab&imin=ridge&light=adaptive&smooth=0&highlight=0&detail=auto&_="
             "123&_cache=x"},
        {"mu=1&sigma=0.2&eta=2&phi=-5", "φ=-5&η=2&σ=0.2&μ=1"},
        {"mu=1&phi=-5", "µ=1.0&ϕ=-5e0"},
        {"mu=0", "mu=-0"},
        {"vmax=1000", "vmax=1e 3"},
        {"scale=sqrt", "scale=0.5"},
        {"background=fa0", "background=#FFAA00"},
        {"light=315,60", "light=-45,60,0"},
        {"clusters=3&only=1,3", "only=3,1&clusters=3"},
        {"bbox=0,0,1,2", "bbox=0.0,0,1e0,2"},
    };
    for (size_t i = 0; i < COUNT(PAIRS); i++)
        assert_that(same_key(PAIRS[i][0], PAIRS[i][1]), "%s has another key", PAIRS[i][1]);
}

static void other_values_have_other_keys(void **state) {
    (void)state;
    static const char *const QUERIES[] = {
        "",
        "mu=0.6000000000000001",
        "phi=auto",
        "phi=0",
        "phi=auto&max_delta_e=2",
        "scale=log",
        "scale=eq_hist",
        "scale=linear",
        "scale=2",
        "light=upper",
        "light=10,60",
        "light=10,60,5",
        "light=10,50",
        "clusters=2",
        "clusters=group",
        "clusters=2&light.1=upper",
        "clusters=2&light.2=upper",
        "clusters=2&hues=10",
        "clusters=2&hues=10,20",
        "clusters=2&only=1",
        "clusters=2&only=2",
        "highlight_id=a&highlight_id=b",
        "highlight_id=a,b",
        "highlight_id=A,b",
        "bbox=0,0,1,2",
        "rank_bbox=0,0,1,2",
        "width=9",
        "height=9",
        "background=ffffff",
        "background=transparent",
        "colormap=magma",
        "detail=exact",
        "colors=256",
    };
    for (size_t i = 0; i < COUNT(QUERIES); i++) {
        for (size_t j = 0; j < i; j++)
            assert_that(!same_key(QUERIES[i], QUERIES[j]), "%s is %s", QUERIES[i], QUERIES[j]);
    }
}

static void bad_values_say_what_would_do(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"mu=1.01", "mu must be a number from 0 to 1, not \"1.01\"."},
        {"σ=", "sigma must be"},
        {"mu=nan", "mu must be"},
        {"mu=0x1", "mu must be"},
        {"mu=0,5", "mu must be"},
        {"mu=0.5x", "mu must be"},
        {"vmax=1e999", "vmax must be a number above 0"},
        {"eta=0", "above 0 and up to 100"},
        {"width=1.5", "a whole number from 1 to 8192"},
        {"kernel=4", "an odd number from 1 to 15"},
        {"weight=sum", "count, cde or column"},
        {"colormap=jet", "viridis"},
        {"background=ffff", "hex colour"},
        {"light=10", "AZIMUTH,ELEVATION"},
        {"light=10,0", "elevation above 0"},
        {"light=10,60,5,5", "light must be"},
        {"clusters=2&only=1,", "only must be"},
        {"clusters=2&light.1=low", "light.1 must be"},
        {"clusters=2&light.0=upper", "light.1 to light.16"},
        {"clusters=2&light.N=upper", "light.1 to light.16"},
        {"clusters=2&light.99999999999999999999=upper", "light.1 to light.16"},
        {"mu=1&μ=1", "mu is given more than once"},
        {"clusters=2&light.1=upper&light.1=upper", "light.1 is given more than once"},
        {"mu", "name=value"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++)
        expect_refusal(PARAMS_PICTURE, CASES[i][0], CASES[i][1]);
    expect_refusal(PARAMS_EXPORT, "zooms=5-3", "a range such as 0-8");
    expect_refusal(PARAMS_EXPORT, "zooms=0-25", "zooms must be");
}

static void unknown_names_get_the_nearest(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"sigam=1", "\"sigma\"?"},        {"MU=1", "\"mu\"?"},         {"cmap=x", "\"colormap\"?"},
        {"colourmap=x", "\"colormap\"?"}, {"heigth=1", "\"height\"?"}, {"box=1", "\"bbox\"?"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++)
        expect_refusal(PARAMS_PICTURE, CASES[i][0], CASES[i][1]);
    for (const char *const *far = LIST("end=1", "tz=UTC", "dpi=300", "size=9", "style=x"); *far;
         far++)
        expect_refusal(PARAMS_PICTURE, *far, "list them all");
    char name[300] = {0};
    memset(name, 'w', sizeof name - 2);
    name[sizeof name - 2] = '=';
    expect_refusal(PARAMS_PICTURE, name, "Unknown parameter");
    expect_refusal(0, "what=1", "none is taken");
}

static void highlighted_ids_have_a_bound(void **state) {
    (void)state;
    Params params;
    Error error;
    params_init(&params, PARAMS_STYLE);
    for (int i = 0; i < PARAMS_MAX_HIGHLIGHT_IDS; i++)
        assert_ok(params_set(&params, "highlight_id", "a", &error), error);
    assert_false(params_set(&params, "highlight_id", "a", &error));
}

static void a_shared_name_goes_to_the_upload(void **state) {
    (void)state;
    Params params;
    Error error;
    ParamGroups groups = PARAMS_UPLOAD | PARAMS_PICTURE;
    assert_ok(parse(&params, groups, "bbox=0,0,5,5&grid=9x9&x=a&id=b", &error), error);
    assert_string_equal(params.upload.bbox, "0,0,5,5");
    assert_null(params.given[PARAM_BBOX]);
    assert_true(param_is_taken(PARAM_HOME_BBOX, groups) && !param_is_taken(PARAM_BBOX, groups));
    /* But with no grid, a bbox is the picture's, if there is a picture. */
    assert_ok(parse(&params, groups, "bbox=0,0,5,5", &error), error);
    assert_true(params.given[PARAM_BBOX] && !params.upload.bbox);
    assert_ok(parse(&params, PARAMS_UPLOAD, "bbox=0,0,5,5", &error), error);
    assert_true(!params.given[PARAM_BBOX] && params.upload.bbox);
}

static void help_names_each_parameter_within_80_columns(void **state) {
    (void)state;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        Bytes help = {0};
        char start[64];
        assert_true(params_write_help(PARAM_TABLE[id].group, &help));
        snprintf(start, sizeof start, "  %s  ", PARAM_TABLE[id].name);
        assert_non_null(strstr(help.data, start));
        for (const char *line = help.data; *line; line = strchr(line, '\n') + 1)
            assert_in_range(strcspn(line, "\n"), 21, 80);
        bytes_clear(&help);
    }
}

int run_params_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_has_the_engines_defaults),
        cmocka_unit_test(one_value_has_one_key),
        cmocka_unit_test(other_values_have_other_keys),
        cmocka_unit_test(bad_values_say_what_would_do),
        cmocka_unit_test(unknown_names_get_the_nearest),
        cmocka_unit_test(highlighted_ids_have_a_bound),
        cmocka_unit_test(a_shared_name_goes_to_the_upload),
        cmocka_unit_test(help_names_each_parameter_within_80_columns),
    };
    return cmocka_run_group_tests_name("parameters", tests, NULL, NULL);
}
