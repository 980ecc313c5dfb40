/* Parsing and matching of paths and queries. */
#include "server/http/target.h"
#include "tests/daemon/rig.h"

#include <string.h>

static bool parse(const char *text, Target *target, Error *error) {
    static HttpPair room[1024];
    assert_true(target_room(text) <= sizeof room);
    return target_parse(text, room, target, error);
}

static void queries_keep_order_repeats_and_case(void **state) {
    (void)state;
    Target target;
    Error error;
    assert_ok(parse("/a?%CE%BC=0.5&&σ=1&t=a+b%2Bc%26=&t&T=&_=%zz&token=x+y/=", &target, &error),
              error);
    HttpPair expected[] = {{"μ", "0.5"}, {"σ", "1"}, {"t", "a b+c&="}, {"t", ""}, {"T", ""}};
    assert_int_equal(target.query_count, 5);
    for (size_t i = 0; i < 5; i++) {
        assert_string_equal(target.query[i].name, expected[i].name);
        assert_string_equal(target.query[i].value, expected[i].value);
    }
    assert_string_equal(target.token, "x+y/=");
}

static void malformed_targets_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "slash"},
        {"*", "slash"},
        {"a/b", "slash"},
        {"/a%00b", "%00"},
        {"/a/../b", "\"..\""},
        {"/a/%2e%2E/b", "\"..\""},
        {"/./a", "\".\""},
        {"/a%", "%25"},
        {"/a%4", "%25"},
        {"/a b", "raw space"},
        {"/a?title=50%", "title"},
        {"/a?id=a%00", "id"},
        {"/a?id=a\tb", "control"},
        {"/a?%ff=1", "name of a parameter"},
        {"/a?id=%80", "UTF-8"},
        {"/a?id=%C0%AF", "UTF-8"},
        {"/a?id=%E2%82", "UTF-8"},
        {"/a?id=%ED%A0%80", "UTF-8"},
        {"/a?id=%F4%90%80%80", "UTF-8"},
        {"/a?id=%F8%90%80%80", "UTF-8"},
        {"/a?token=a&token=b", "twice"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Target target;
        Error error;
        assert_that(!parse(cases[i][0], &target, &error), "%s was accepted", cases[i][0]);
        assert_int_equal(error.kind, ERROR_PARAMETER);
        assert_that(strstr(error.message, cases[i][1]), "%s: %s", cases[i][0], error.message);
    }
}

static void pairs_and_segments_have_limits(void **state) {
    (void)state;
    Target target;
    Error error;
    Bytes text = {0};
    for (int i = 0; i < HTTP_MAX_PAIRS; i++)
        bytes_text(&text, i ? "&a" : "/?a");
    assert_ok(parse(text.data, &target, &error), error);
    assert_int_equal(target.query_count, HTTP_MAX_PAIRS);
    bytes_text(&text, "&a");
    assert_false(parse(text.data, &target, &error));
    memset(text.data, '/', text.size);
    assert_false(parse(text.data, &target, &error));
    assert_int_equal(error.kind, ERROR_NOT_FOUND);
    bytes_clear(&text);
}

static void patterns_match_whole_segments(void **state) {
    (void)state;
    static const struct {
        const char *path, *pattern, *capture;
    } cases[] = {
        {"/", "/", ""},
        {"http://host", "/", ""},
        {"HTTP://host:1/t/a?b", "/t/{y}", "a"},
        {"/t/7@2x.png", "/t/{y}@2x.png", "7"},
        {"/t/7%402x.png", "/t/{y}@2x.png", "7"},
        {"/t/a%2Fb+c", "/t/{y}", "a/b+c"},
        {"/t%2Fa", "/t/{y}", NULL},
        {"/t/.png", "/t/{y}.png", NULL},
        {"/t/7.pngs", "/t/{y}.png", NULL},
        {"/t/", "/t/{y}", NULL},
        {"/t/", "/t", NULL},
        {"//t", "/t", NULL},
        {"/T", "/t", NULL},
        {"/t", "/t/{y}", NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Target target;
        Error error;
        assert_ok(parse(cases[i].path, &target, &error), error);
        assert_that(target_matches(&target, 0, cases[i].pattern) == (cases[i].capture != NULL),
                    "%s against %s", cases[i].path, cases[i].pattern);
        if (!cases[i].capture)
            continue;
        const char *captures[HTTP_MAX_CAPTURES] = {""};
        target_capture(&target, 0, cases[i].pattern, captures);
        assert_string_equal(captures[0], cases[i].capture);
    }
}

static void tokens_are_hidden_however_they_are_spelled(void **state) {
    (void)state;
    char text[] = "/a?token=abc&mu=1&%74oKen=d&access_token=e&x=1?ttoken%3Df&tokens=g&token=";
    target_hide_tokens(text);
    assert_string_equal(
        text, "/a?token=***&mu=1&%74oKen=*&access_token=*&x=1?ttoken%3D*&tokens=g&token=");
}

int run_target_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(queries_keep_order_repeats_and_case),
        cmocka_unit_test(malformed_targets_are_refused),
        cmocka_unit_test(pairs_and_segments_have_limits),
        cmocka_unit_test(patterns_match_whole_segments),
        cmocka_unit_test(tokens_are_hidden_however_they_are_spelled),
    };
    return cmocka_run_group_tests_name("targets", tests, NULL, NULL);
}
