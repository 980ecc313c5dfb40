/* Scores that follow the batches. */
#include "engine/base/clock.h"
#include "engine/base/random.h"
#include "tests/live/common.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { HOSTS = 60, STEPS = 120, SPIKE_STEP = 80 };

static void send_steps(const char *method, const char *path, int first, int end, const char *more,
                       int status) {
    Bytes csv = {0};
    bytes_text(&csv, "host,time,cpu\n");
    for (int step = first; step < end; step++) {
        uint64_t seed = (uint64_t)step;
        for (int host = 0; host < HOSTS; host++)
            bytes_format(&csv, "h%d,%d,%.2f\n", host, step,
                         10 * sin(step / 9.0) + random_normal(&seed) +
                             40 * (host == 7 && step == SPIKE_STEP));
    }
    bytes_text(&csv, more);
    change(method, path, csv.data, status);
    bytes_clear(&csv);
}

static bool lags(Reply reply) {
    bool differ = strcmp(reply_header(&reply, "Linelight-Version"),
                         reply_header(&reply, "Linelight-Ranked-Version")) != 0;
    reply_clear(&reply);
    return differ;
}

static void wait_for_scores(const char *name) {
    for (double deadline = clock_seconds() + 60; lags(fetch(D "%s/anomalies?limit=1", name));
         usleep(2000))
        assert_that(clock_seconds() < deadline, "the scores of %s never caught up", name);
}

/* With a share of 1%, a dataset that takes a while to score holds the next one up for a hundred
 * times as long. The batch drops ten steps and the line "gone", and adds the line "new". */
static int start_lagging(void **state) {
    (void)state;
    daemon_stop(api);
    daemon_run(api, LIST("--threads", "2", "--quiet", "--score-share", "1"), NULL);
    send_steps("PUT", "slow?grid=2048x1024", 0, STEPS, "", 201);
    send_steps("PUT", "late?grid=64x32", 0, STEPS, "gone,0,1\ngone,1,2\n", 201);
    assert_false(lags(fetch(D "late/anomalies")));
    send_steps("POST", "slow/points", STEPS, STEPS + 1, "", 200);
    send_steps("POST", "late/points?retain=119", STEPS, STEPS + 10, "new,128,90\nnew,129,90\n",
               200);
    return 0;
}

static int stop_lagging(void **state) {
    (void)state;
    daemon_stop(api);
    daemon_run(api, LIST("--threads", "2", "--quiet"), NULL);
    return 0;
}

static void assert_caching(const char *query, const char *version, bool lagging) {
    Reply reply = fetch(D "late/render.png?v=%s%s", version, query);
    assert_string_equal(reply_header(&reply, "Linelight-Version"), version);
    assert_int_equal(strstr(reply_header(&reply, "Cache-Control"), "immutable") == NULL, lagging);
    assert_int_equal(lags(reply), lagging);
}

static void pictures_are_whole_at_once_while_the_scores_lag(void **state) {
    (void)state;
    json_t *description = fetch_json(D "late"), *line = fetch_json(D "late/line?id=new"),
           *list = fetch_json(D "late/anomalies?limit=1");
    assert_true(json_is_null(member_at(line, "properties.rank")) &&
                json_is_null(member_at(line, "properties.outlierness")));
    assert_true(fetch_number("total", D "late/ranking?") == HOSTS);
    assert_string_equal(text_at(list, "lines.0.id"), "h7");
    assert_true(number_at(list, "lines.0.from") == SPIKE_STEP &&
                number_at(list, "lines.0.to") == SPIKE_STEP);
    for (const char *const *route = LIST("ranking.csv?rank_by=anomaly", "metrics",
                                         "tiles/0/0/0.png?phi=auto&highlight=flagged",
                                         "ranking?from=20&rank_within=dataset");
         *route; route++)
        assert_true(lags(fetch(D "late/%s", *route)));
    Image plain = fetch_image(D "late/render.png?phi=0");
    assert_caching("", text_at(description, "version"), true);

    assert_caching("&fresh=true", text_at(description, "version"), false);
    assert_true(same_pixels(plain, fetch_image(D "late/render.png?phi=0&fresh=true")));
    assert_true(fetch_number("total", D "late/ranking?") == HOSTS + 1);
    json_decref(description);
    json_decref(line);
    json_decref(list);
}

static void both_scores_catch_up_by_themselves(void **state) {
    (void)state;
    send_steps("POST", "following/points?grid=64x32", 0, SPIKE_STEP, "", 201);
    assert_true(fetch_number("flagged", D "following/anomalies?") == 0);
    send_steps("POST", "following/points", SPIKE_STEP, STEPS, "", 200);
    wait_for_scores("following");
    double rankings = daemon_metric(api, "linelight_rankings_computed_total");
    assert_true(fetch_number("flagged", D "following/anomalies?") == 1);
    assert_false(lags(fetch(D "following/ranking")));
    assert_true(daemon_metric(api, "linelight_rankings_computed_total") == rankings);
}

int run_lag_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(pictures_are_whole_at_once_while_the_scores_lag,
                                        start_lagging, stop_lagging),
        cmocka_unit_test(both_scores_catch_up_by_themselves),
    };
    return cmocka_run_group_tests_name("lag", tests, NULL, NULL);
}
