/* GET D/metrics. tests/prometheus has Prometheus itself read them. */
#include "tests/api/fixture.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { HOSTS = 40, STEPS = 120, STEP_SECONDS = 60, EARLY_HOST = 7, LATE_HOST = 12 };

static const char READER[] = "Authorization: Bearer the-token-for-reading";

/* Two hours of load. One host has a spike in the first hour, and another in the second. */
static void upload_fleet(Daemon *daemon, long end) {
    Bytes csv = {0};
    uint64_t seed = 1;
    bytes_text(&csv, "id,time,value,rack\n");
    for (int host = 0; host < HOSTS; host++)
        for (int step = 0; step < STEPS; step++) {
            bool is_odd = (host == EARLY_HOST && step == 20) || (host == LATE_HOST && step == 100);
            bytes_format(&csv, "h%d,%ld,%.2f,%s\n", host, end - (STEPS - 1 - step) * STEP_SECONDS,
                         50 + 10 * sin(step / 9.0) + support_random(&seed) + 40 * is_odd,
                         host % 2 ? "odd" : "even");
        }
    upload_to(daemon, "fleet?keep=rack&grid=64x32", &csv);
    bytes_clear(&csv);
}

/* Of the first sample that starts so, or NaN. */
static double value_of(const Reply *reply, const char *start) {
    char wanted[256];
    snprintf(wanted, sizeof wanted, "\nlinelight_%s", start);
    const char *found = strstr(reply->body.data, wanted);
    return found ? strtod(strstr(found, "} ") + 2, NULL) : NAN;
}

static int count_scores(const Reply *reply) {
    int count = 0;
    for (const char *at = reply->body.data; (at = strstr(at, "\nlinelight_anomaly_score{")); at++)
        count++;
    return count;
}

static void assert_as_listed(const char *query, int listed, int flagged) {
    json_t *list = fetch_json(D "fleet/anomalies?%s", query), *row;
    Reply reply = fetch(D "fleet/metrics?%s", query);
    assert_int_equal(count_scores(&reply), listed);
    assert_near(value_of(&reply, "anomaly_flagged_lines{dataset=\"fleet\"}"), flagged, 0);
    assert_near(number_at(list, "flagged"), flagged, 0);
    assert_near(value_of(&reply, "anomaly_lines{"), number_at(list, "total"), 0);
    assert_near(value_of(&reply, "anomaly_threshold{"), number_at(list, "threshold"), 0);
    for (int i = 0; i < listed; i++) {
        char labels[64], sample[192];
        row = json_array_get(member_at(list, "lines"), (size_t)i);
        snprintf(labels, sizeof labels, "dataset=\"fleet\",id=\"%s\"", text_at(row, "id"));
        snprintf(sample, sizeof sample, "anomaly_score{%s,line_rack=\"%s\"}", labels,
                 text_at(row, "attributes.rack"));
        assert_near(value_of(&reply, sample), number_at(row, "anomaly"), 0);
        snprintf(sample, sizeof sample, "anomaly_info{%s,reason=\"%s\"}", labels,
                 text_at(row, "reason"));
        assert_near(value_of(&reply, sample), 1, 0);
        snprintf(sample, sizeof sample, "anomaly_start_timestamp_seconds{%s}", labels);
        assert_near(value_of(&reply, sample), number_at(row, "from"), 0);
        snprintf(sample, sizeof sample, "anomaly_end_timestamp_seconds{%s}", labels);
        assert_near(value_of(&reply, sample), number_at(row, "to"), 0);
    }
    reply_clear(&reply);
    json_decref(list);
}

static void the_metrics_say_what_the_list_says_under_any_filter(void **state) {
    (void)state;
    upload_fleet(api, 1700000000);
    assert_as_listed("", 20, 2);
    assert_as_listed("limit=1", 1, 2);
    assert_as_listed("limit=0", 0, 2);
    assert_as_listed("limit=99&offset=30", 10, 2);
    assert_as_listed("where=rack='odd'&limit=99", HOSTS / 2, 1);
    assert_as_listed("where=rack='odd'&rank_within=dataset", HOSTS / 2, 1);
    assert_as_listed("from=1699996400", 20, 1);
    assert_as_listed("q=h12", 1, 1);
    assert_as_listed("where=rack='none'", 0, 0);
    assert_problem(daemon_get(api, D "fleet/metrics?rank_by=length"), 400, "rank_by");
    assert_problem(daemon_get(api, D "absent/metrics"), 404, "absent");
}

static void the_newest_time_shows_when_the_window_is_empty(void **state) {
    (void)state;
    upload_fleet(api, 1700000000);
    Reply reply = fetch(D "fleet/metrics?from=now-1h");
    assert_near(value_of(&reply, "anomaly_lines{"), 0, 0);
    assert_near(value_of(&reply, "last_point_timestamp_seconds{"), 1700000000, 0);
    reply_clear(&reply);
    reply = fetch(D "bands/metrics");
    assert_int_equal(count_scores(&reply), 20);
    assert_null(strstr(reply.body.data, "timestamp"));
    reply_clear(&reply);
}

static void a_cluster_is_no_label_of_the_score(void **state) {
    (void)state;
    upload_fleet(api, 1700000000);
    Reply reply = fetch(D "fleet/metrics?clusters=group&group_by=rack&q=h12");
    assert_non_null(strstr(reply.body.data, "score{dataset=\"fleet\",id=\"h12\",group=\"even\","
                                            "line_rack=\"even\"} "));
    assert_non_null(strstr(reply.body.data, "id=\"h12\",reason=\"spike\",cluster=\""));
    reply_clear(&reply);
}

static void any_text_stays_text_and_any_name_becomes_a_label(void **state) {
    (void)state;
    upload("texts?keep=all",
           "{\"id\":\"a\\\"} 1\\nup{x=\\\"\\\\\",\"points\":[[0,0],[1,1]],\"job\":\"{{.}}\\u00e9\","
           "\"__name__\":\"n\",\"VesselType\":70,\"vessel type\":\"x\",\"vessel_type_2\":\"y\","
           "\"9\\u00b0\":\"2024-01-02\"}\n"
           "{\"id\":\"bare\",\"points\":[[0,1],[1,0]]}\n");
    Reply reply = fetch(D "texts/metrics");
    assert_non_null(strstr(
        reply.body.data,
        "\nlinelight_anomaly_score{dataset=\"texts\",id=\"a\\\"} 1\\nup{x=\\\"\\\\\","
        "line_job=\"{{.}}\xc3\xa9\",line___name__=\"n\",line_vessel_type=\"70\","
        "line_vessel_type_2=\"x\",line_vessel_type_2_2=\"y\",line_9_=\"2024-01-02T00:00:00Z\"} "));
    assert_non_null(strstr(reply.body.data, "score{dataset=\"texts\",id=\"bare\"} "));
    assert_null(strstr(reply.body.data, "\nup"));
    reply_clear(&reply);
}

static void a_replica_gives_the_last_hour_for_the_read_token(void **state) {
    (void)state;
    Daemon *daemon = daemon_start(NULL, NULL);
    upload_fleet(daemon, time(NULL));
    daemon_stop(daemon);
    daemon_write_file(daemon, "read", "the-token-for-reading\n");
    daemon_run(daemon, LIST("--read-only", "--read-token-file", "read"), NULL);
    Call call = {.path = D "fleet/metrics?from=now-1h&limit=1"};
    assert_problem(daemon_request(daemon, &call), 401, "token");
    call.headers = LIST(READER);
    Reply reply = daemon_request(daemon, &call);
    assert_status(reply, 200);
    assert_near(value_of(&reply, "anomaly_flagged_lines{"), 1, 0);
    assert_true(value_of(&reply, "anomaly_score{dataset=\"fleet\",id=\"h12\"") >= 6);
    reply_clear(&reply);
    daemon_destroy(daemon);
}

int run_anomaly_metric_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_metrics_say_what_the_list_says_under_any_filter),
        cmocka_unit_test(the_newest_time_shows_when_the_window_is_empty),
        cmocka_unit_test(a_cluster_is_no_label_of_the_score),
        cmocka_unit_test(any_text_stays_text_and_any_name_becomes_a_label),
        cmocka_unit_test(a_replica_gives_the_last_hour_for_the_read_token),
    };
    return cmocka_run_group_tests_name("anomaly metrics", tests, NULL, NULL);
}
