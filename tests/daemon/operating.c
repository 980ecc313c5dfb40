/* What an operator sees: the log, the metrics and the signals. */
#include "server/store/backup.h"
#include "server/store/store.h"
#include "tests/daemon/serve.h"

#include <fcntl.h>
#include <regex.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_log_matches(const Daemon *daemon, const char *pattern) {
    regex_t expression;
    Bytes log = daemon_log(daemon);
    assert_int_equal(regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB), 0);
    assert_that(regexec(&expression, log.data, 0, NULL, 0) == 0, "unexpected log:\n%s", log.data);
    regfree(&expression);
    bytes_clear(&log);
}

#define LINE(middle)                                                                               \
    "[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:]{8}\\.[0-9]{3}Z 127\\.0\\.0\\.1 " middle                     \
    " [0-9]+\\.[0-9]{3}ms\n"

static void each_request_is_one_printable_line(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, LIST("--threads", "1"), NULL);
    assert_int_equal(status_of(daemon_get(daemon, "/healthz?_=%%0A&token=abc")), 200);
    assert_int_equal(status_of(serve_call(daemon, "HEAD", "/healthz", NULL)), 200);
    assert_int_equal(status_of(daemon_get(daemon, "/%05000d", 0)), 404);
    int client = raw_open(daemon->port, "G\aT /\033[2J\r\302\233 x HTTP/1.0\r\n\r\n");
    assert_int_equal(status_of(raw_finish(client)), 400);
    daemon_stop(daemon);
    assert_log_matches(daemon, "^" LINE("GET /healthz\\?_=%0A&token=\\*+ 200 3")
                                   LINE("HEAD /healthz 200 0") LINE("GET /0+\\.\\.\\. 404 [0-9]+")
                                       LINE("G%07T /%1B\\[2J%0D%C2%9B%20x 400 [0-9]+") "$");
}

static void a_log_that_nobody_reads_holds_up_nothing(void **state) {
    Daemon *daemon = *state;
    const char *path = daemon_path(daemon, "stderr.log");
    assert_true(unlink(path) == 0 && mkfifo(path, 0600) == 0);
    int reader = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    daemon_run(daemon, NULL, NULL);
    assert_int_equal(unlink(daemon_path(daemon, "stderr.log")), 0);
    daemon_write_file(daemon, "stderr.log", "");
    for (int i = 0; i < 1200; i++)
        assert_int_equal(status_of(daemon_get(daemon, "/healthz?_=%02000d", i)), 200);
    assert_true(daemon_metric(daemon, "linelight_log_lines_dropped_total") > 0);
    daemon_stop(daemon);
    close(reader);
}

static void use_the_daemon(Daemon *daemon) {
    daemon_run(daemon, NULL, NULL);
    assert_int_equal(status_of(serve_call(daemon, "PUT", DATASET, NULL)), 201);
    for (const char *const *tile = LIST("0", "0", "0@2x", "1"); *tile; tile++)
        status_of(daemon_get(daemon, DATASET "/tiles/0/0/%s.png", *tile));
    assert_int_equal(status_of(daemon_get(daemon, "/nowhere")), 404);
}

static void metrics_count_what_happened(void **state) {
    Daemon *daemon = *state;
    use_the_daemon(daemon);
    static const struct {
        const char *sample;
        double value;
    } rows[] = {
        {"linelight_rankings_computed_total", 1},
        {"linelight_requests_total{route=\"tile\",code=\"200\"}", 3},
        {"linelight_requests_total{route=\"tile\",code=\"404\"}", 1},
        {"linelight_requests_total{route=\"none\",code=\"404\"}", 1},
        {"linelight_request_duration_seconds_count{route=\"tile\"}", 4},
        {"linelight_request_duration_seconds_bucket{route=\"tile\",le=\"60\"}", 4},
        {"linelight_cache_hits_total{kind=\"picture\"}", 1},
        {"linelight_cache_entries{kind=\"picture\"}", 2},
        {"linelight_queue_depth{lane=\"small\"}", 0},
        {"linelight_datasets", 1},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        assert_that(daemon_metric(daemon, rows[i].sample) == rows[i].value, "%s is not %g",
                    rows[i].sample, rows[i].value);
}

static void promtool_accepts_the_metrics(void **state) {
    Daemon *daemon = *state;
    use_the_daemon(daemon);
    Reply reply = daemon_get(daemon, "/metrics");
    daemon_write_file(daemon, "metrics", reply.body.data);
    reply_clear(&reply);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 0, daemon_path(daemon, "metrics"), O_RDONLY, 0);
    pid_t child;
    int status = -1;
    int failure = posix_spawnp(&child, "promtool", &actions, NULL,
                               (char *const *)LIST("promtool", "check", "metrics"), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure)
        support_skip("program:promtool");
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

static void sigterm_lets_an_upload_finish(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, NULL, NULL);
    int client = raw_open(daemon->port,
                          "PUT " DATASET " HTTP/1.1\r\nHost: localhost\r\n"
                          "Content-Length: %zu\r\n\r\n%.9s",
                          strlen(CROSS), CROSS);
    await_metric(daemon, "linelight_requests_in_flight", 2);
    kill(daemon->pid, SIGTERM);
    for (int tries = 0, other; (other = raw_try_connect(daemon->port)) >= 0; usleep(10000))
        assert_true(close(other) == 0 && tries++ < 6000);
    assert_true(raw_text(client, CROSS + 9));
    assert_int_equal(status_of(raw_finish(client)), 201);
    daemon_stop(daemon);
    assert_log_matches(daemon, LINE("PUT " DATASET " 201 [0-9]+") "$");
    daemon_run(daemon, NULL, NULL);
    assert_int_equal(status_of(daemon_get(daemon, DATASET)), 200);
}

static void publish(Daemon *writer, const Daemon *replica, const char *csv) {
    assert_in_range(status_of(daemon_put(writer, DATASET, csv, strlen(csv))), 200, 201);
    char from[300];
    snprintf(from, sizeof from, "%s", daemon_path(writer, "linelight.db"));
    Error error;
    assert_ok(store_backup(from, daemon_path(replica, "linelight.db"), &(Job){0}, &error), error);
}

static bool has_same_tile(Daemon *writer, Daemon *replica) {
    Reply ours = daemon_get(writer, DATASET "/tiles/0/0/0.png");
    Reply theirs = daemon_get(replica, DATASET "/tiles/0/0/0.png");
    assert_status(theirs, 200);
    bool same = strcmp(reply_header(&ours, "ETag"), reply_header(&theirs, "ETag")) == 0;
    assert_int_equal(same, ours.body.size == theirs.body.size &&
                               memcmp(ours.body.data, theirs.body.data, ours.body.size) == 0);
    reply_clear(&ours);
    reply_clear(&theirs);
    return same;
}

static void await_log(const Daemon *daemon, const char *words) {
    for (int tries = 0, found = false; !found; usleep(10000)) {
        Bytes log = daemon_log(daemon);
        found = strstr(log.data, words) != NULL;
        bytes_clear(&log);
        assert_that(tries++ < 6000, "the log never says \"%s\"", words);
    }
}

static void sighup_takes_up_a_new_snapshot_if_it_is_sound(void **state) {
    Daemon *replica = *state, *writer = daemon_start(NULL, NULL);
    publish(writer, replica, CROSS);
    daemon_run(replica, LIST("--read-only"), NULL);
    assert_true(has_same_tile(writer, replica));
    publish(writer, replica, FORK);
    assert_false(has_same_tile(writer, replica));
    kill(replica->pid, SIGHUP);
    kill(writer->pid, SIGHUP);
    for (int tries = 0; !has_same_tile(writer, replica); usleep(1000))
        assert_true(tries++ < 60000);
    await_log(replica, "Reloaded");
    await_log(writer, "SIGHUP does nothing");

    assert_int_equal(unlink(daemon_path(replica, "linelight.db")), 0);
    daemon_write_file(replica, "linelight.db", "not a database");
    kill(replica->pid, SIGHUP);
    await_log(replica, "earlier snapshot stays");
    assert_true(has_same_tile(writer, replica));
    daemon_destroy(writer);
}

int run_operating_tests(void) {
    const struct CMUnitTest tests[] = {
        SERVE_TEST(each_request_is_one_printable_line),
        SERVE_TEST(a_log_that_nobody_reads_holds_up_nothing),
        SERVE_TEST(metrics_count_what_happened),
        SERVE_TEST(promtool_accepts_the_metrics),
        SERVE_TEST(sigterm_lets_an_upload_finish),
        SERVE_TEST(sighup_takes_up_a_new_snapshot_if_it_is_sound),
    };
    return cmocka_run_group_tests_name("operating", tests, NULL, NULL);
}
