/* Flags, variables, and the limits that they set. */
#include "tests/daemon/serve.h"

#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

static void bad_settings_are_named_and_touch_nothing(void **state) {
    Daemon *daemon = *state;
    static const char *const cases[][3] = {
        {"--lissen", NULL, "no option --lissen"},
        {"--db", NULL, "--db needs PATH"},
        {"--db", "--demo", "--db needs PATH"},
        {"--token-file=", NULL, "--token-file needs FILE"},
        {"--threads", "-1", "--threads must be a whole number from 0 to 1024"},
        {"--cache-mb=1G", NULL, "--cache-mb must be"},
        {"--max-upload-mb", "99999999999999999999", "--max-upload-mb must be"},
        {"--read-only=perhaps", NULL, "true or false"},
        {"--demo", "--read-only", "Leave one out"},
        {"--listen", "8080", "HOST:PORT"},
        {"--listen", "127.0.0.1:65536", "HOST:PORT"},
        {"--listen", "::1:80", "HOST:PORT"},
        {"--cors", "example.org", "--cors takes"},
        {"--cors", "https://a.example,https://b.example/maps", "b.example/maps"},
        {"--public-url", "example.org/lines", "--public-url takes"},
        {"--public-url", "https://example.org/?a", "--public-url takes"},
        {"--token-file", "empty", "one token"},
        {"--read-token-file", "two", "one token"},
    };
    daemon_write_file(daemon, "empty", " \n");
    daemon_write_file(daemon, "two", "one\ntwo\n");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_no_start(daemon, LIST(cases[i][0], cases[i][1]), NULL, 2, cases[i][2]);
    expect_no_start(daemon, NULL, LIST("LINELIGHT_QUEUE_DEPTH=0"), 2, "LINELIGHT_QUEUE_DEPTH must");
    expect_no_start(daemon, LIST("--token-file", "absent"), NULL, 2, "absent: No such file");
    expect_no_start(daemon, LIST("--read-token-file", "."), NULL, 2, "Is a directory");
    expect_no_start(daemon, LIST("--db", "absent/a.db"), NULL, 2, "absent/a.db: No such file");
    expect_no_start(daemon, LIST("--db", "."), NULL, 2, "is a directory");
    assert_int_equal(daemon_try(daemon, LIST("--help"), NULL), 0);
    assert_int_not_equal(access(daemon_path(daemon, "linelight.db"), F_OK), 0);
}

static void a_flag_wins_over_its_variable(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, LIST("--cache-mb", "3", "--read-only=no", "--threads=1"),
               LIST("LINELIGHT_CACHE_MB=bad", "LINELIGHT_READ_ONLY=1", "LINELIGHT_DB=other.db",
                    "LINELIGHT_WORK_MB=80", "LINELIGHT_MAX_CONNECTIONS=7",
                    "LINELIGHT_CORS=", "LINELIGHT_QUEUE_DEPTH=12", "LINELIGHT_QUIET=TRUE"));
    assert_true(daemon_metric(daemon, "linelight_cache_budget_bytes") == 3 << 20);
    /* A quarter of seven eighths of 80 MB. */
    assert_true(daemon_metric(daemon, "linelight_work_budget_bytes{lane=\"upload\"}") == 70 << 18);
    assert_true(daemon_metric(daemon, "linelight_connections_limit") == 7);
    assert_true(daemon_metric(daemon, "linelight_queue_limit{lane=\"small\"}") == 12);
    assert_int_equal(status_of(serve_call(daemon, "PUT", DATASET, NULL)), 201);
    assert_int_equal(access(daemon_path(daemon, "other.db"), F_OK), 0);
    daemon_stop(daemon);
    Bytes log = daemon_log(daemon);
    assert_string_equal(log.data, "");
    bytes_clear(&log);
}

static void a_taken_port_or_database_is_refused(void **state) {
    Daemon *first = daemon_start(NULL, NULL);
    char database[300];
    snprintf(database, sizeof database, "%s", daemon_path(first, "linelight.db"));
    expect_no_start(*state, LIST("--listen", first->url + strlen("http://")), NULL, 1, "in use");
    expect_no_start(*state, LIST("--db", database), NULL, 1, database);
    daemon_destroy(first);
}

static bool has_ipv6_loopback(void) {
    struct sockaddr_in6 address = {.sin6_family = AF_INET6, .sin6_addr = IN6ADDR_LOOPBACK_INIT};
    int probe = socket(AF_INET6, SOCK_STREAM, 0);
    if (probe < 0)
        return false;
    bool bound = bind(probe, (struct sockaddr *)&address, sizeof address) == 0;
    close(probe);
    return bound;
}

static void it_listens_on_ipv6(void **state) {
    Daemon *daemon = *state;
    if (!has_ipv6_loopback())
        support_skip("ipv6");
    daemon_run(daemon, LIST("--listen", "[::1]:0"), NULL);
    assert_memory_equal(daemon->url, "http://[::1]:", 13);
    assert_int_equal(status_of(daemon_get(daemon, "/healthz")), 200);
}

static void demo_adds_only_the_samples_that_are_absent(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, NULL, NULL);
    assert_int_equal(status_of(serve_call(daemon, "PUT", "/v1/datasets/lanes", NULL)), 201);
    for (int computed = 1; computed >= 0; computed--) {
        daemon_stop(daemon);
        daemon_run(daemon, LIST("--demo"), NULL);
        assert_true(daemon_metric(daemon, "linelight_datasets") == 2);
        assert_true(daemon_metric(daemon, "linelight_rankings_computed_total") == computed);
    }
    Reply reply = daemon_get(daemon, "/v1/datasets/lanes");
    assert_non_null(strstr(reply.body.data, "\"lines\":2,"));
    reply_clear(&reply);
}

static Bytes gzipped(const Daemon *daemon, const char *text, size_t size) {
    gzFile file = gzopen(daemon_path(daemon, "upload.gz"), "wb1");
    assert_int_equal(gzwrite(file, text, (unsigned)size), size);
    assert_int_equal(gzclose(file), Z_OK);
    return support_read_file(daemon_path(daemon, "upload.gz"));
}

static Bytes long_csv(size_t size) {
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\n");
    for (int i = 0; csv.size < size; i++)
        bytes_format(&csv, "line-%d,%d,%d.0000000000000000000\n", i / 500, i % 500,
                     i / 500 + i % 7);
    return csv;
}

static void every_way_of_sending_gives_one_version(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, NULL, NULL);
    Bytes csv = long_csv(600000), packed = gzipped(daemon, csv.data, csv.size);
    const char *const *const headers[] = {
        NULL, LIST("Content-Type: multipart/form-data; boundary=absent"), LIST("Content-Type:")};
    json_t *first = NULL;
    for (int way = 0; way < 16; way++) {
        const Bytes *body = way & 1 ? &packed : &csv;
        Call call = {"PUT",   DATASET,  headers[way / 4 % 3], body->data, body->size,
                     way & 2, way >= 12};
        Reply reply = daemon_request(daemon, &call);
        assert_status(reply, way ? 200 : 201);
        json_t *description = reply_json(&reply);
        first = first ? first : json_incref(json_object_get(description, "version"));
        assert_true(json_equal(first, json_object_get(description, "version")));
        json_decref(description);
        reply_clear(&reply);
    }
    json_decref(first);
    bytes_clear(&csv);
    bytes_clear(&packed);
}

static void a_broken_upload_leaves_the_dataset_as_it_was(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, NULL, NULL);
    Reply before = serve_call(daemon, "PUT", DATASET, NULL);
    Bytes csv = long_csv(600000);
    int client = raw_open(daemon->port,
                          "PUT " DATASET " HTTP/1.1\r\nHost: localhost\r\n"
                          "Content-Length: %zu\r\n\r\n",
                          csv.size + 1);
    assert_true(raw_send(client, csv.data, csv.size));
    await_metric(daemon, "linelight_workers_busy{lane=\"upload\"}", 1);
    close(client);
    await_metric(daemon, "linelight_requests_in_flight", 1);

    static const char cut[] = "--b\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\n"
                              "id,x,y\na,1,1\na,2,2\n";
    Call call = {"PUT", DATASET,     LIST("Content-Type: multipart/form-data; boundary=b"),
                 cut,   strlen(cut), false,
                 false};
    assert_problem(daemon_request(daemon, &call), 422, "cut short");
    call.body = "--b\r\nContent-Disposition: form-data; name=\"kind\"\r\n\r\nplane\r\n--b--";
    call.size = strlen(call.body);
    assert_problem(daemon_request(daemon, &call), 400, "?kind=");

    Reply after = daemon_get(daemon, DATASET);
    assert_string_equal(after.body.data, before.body.data);
    reply_clear(&before);
    reply_clear(&after);
    bytes_clear(&csv);
}

static void uploads_and_pictures_have_limits(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, LIST("--max-upload-mb", "1", "--max-pixels", "10000"), NULL);
    Bytes csv = long_csv(1100000), packed = gzipped(daemon, csv.data, csv.size);
    assert_problem(daemon_put(daemon, DATASET, csv.data, csv.size), 413, "--max-upload-mb");
    assert_problem(daemon_put(daemon, DATASET, packed.data, packed.size), 413, "");
    assert_int_equal(status_of(serve_call(daemon, "PUT", DATASET, NULL)), 201);
    assert_int_equal(status_of(daemon_get(daemon, DATASET "/render.png?width=100&height=100")),
                     200);
    assert_problem(daemon_get(daemon, DATASET "/render.png?width=100&height=101"), 400, "10000");
    bytes_clear(&csv);
    bytes_clear(&packed);
}

int run_setting_tests(void) {
    const struct CMUnitTest tests[] = {
        SERVE_TEST(bad_settings_are_named_and_touch_nothing),
        SERVE_TEST(a_flag_wins_over_its_variable),
        SERVE_TEST(a_taken_port_or_database_is_refused),
        SERVE_TEST(it_listens_on_ipv6),
        SERVE_TEST(demo_adds_only_the_samples_that_are_absent),
        SERVE_TEST(every_way_of_sending_gives_one_version),
        SERVE_TEST(a_broken_upload_leaves_the_dataset_as_it_was),
        SERVE_TEST(uploads_and_pictures_have_limits),
    };
    return cmocka_run_group_tests_name("settings", tests, NULL, NULL);
}
