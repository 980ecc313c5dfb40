/* Slow prerequisites and uploads in the real daemon: whom they hold up, and the memory they take.
 */
#include "tests/daemon/lanes.h"
#include "tests/daemon/memory.h"
#include "tests/daemon/raw.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define LARGE "/v1/datasets/large"

/* More tiles than the daemon has workers for small requests. */
enum { TILES = 6 };

static const char IN_FLIGHT[] = "linelight_requests_in_flight";
static const char RANKINGS[] = "linelight_rankings_computed_total";

static void put_lanes(Daemon *daemon, const char *path, uint32_t lines) {
    Bytes csv = lanes_csv(lines, 20, 1);
    assert_int_equal(status_of(daemon_put(daemon, path, csv.data, csv.size)), 201);
    bytes_clear(&csv);
}

/* Nothing derived is stored, so after this all of it has to be made again. */
static void restart(Daemon *daemon, const char *work_mb) {
    daemon_stop(daemon);
    daemon_run(daemon, LIST("--threads", "2", "--db-cache-mb", "0", "--work-mb", work_mb), NULL);
}

static int set_up(void **state) {
    Daemon *daemon = *state = daemon_start(NULL, NULL);
    put_lanes(daemon, LARGE "?grid=1500x1200", 60000);
    put_lanes(daemon, "/v1/datasets/small", 100);
    return 0;
}

static int tear_down(void **state) {
    daemon_destroy(*state);
    return 0;
}

static bool any_is_answered(const int *clients) {
    for (int i = 0; i < TILES; i++)
        if (raw_is_readable(clients[i], 0))
            return true;
    return false;
}

/* Whether another dataset's tile, which needs a load and a scale itself, is answered before any of
 * those with this query. `warm` is asked for first, to leave them one thing to wait for. */
static bool another_tile_passes(Daemon *daemon, const char *warm, const char *query) {
    restart(daemon, "2048");
    if (warm)
        assert_int_equal(status_of(daemon_get(daemon, LARGE "/%s", warm)), 200);
    int clients[TILES];
    for (int i = 0; i < TILES; i++) {
        char path[160];
        snprintf(path, sizeof path, LARGE "/tiles/4/%d/6.png?%s", 4 + i, query);
        clients[i] = raw_get(daemon->port, path);
    }
    while (daemon_metric(daemon, IN_FLIGHT) <= TILES && !any_is_answered(clients))
        continue;
    assert_int_equal(status_of(daemon_get(daemon, "/v1/datasets/small/tiles/0/0/0.png")), 200);
    bool passed = !any_is_answered(clients);
    for (int i = 0; i < TILES; i++)
        assert_int_equal(status_of(raw_finish(clients[i])), 200);
    return passed;
}

/* A busy machine may hold this program up until the slow work is over. A tile that waits for a
 * worker, though, loses every time. */
static void expect_no_stall(void **state, const char *warm, const char *query) {
    for (int tries = 1; !another_tile_passes(*state, warm, query); tries++)
        assert_that(tries < 4, "a tile waited for those with \"%s\"", query);
}

static void a_load_holds_up_no_other_tile(void **state) {
    expect_no_stall(state, NULL, "");
}

static void a_levels_scale_holds_up_no_other_tile(void **state) {
    expect_no_stall(state, "ranking", "weight=cde");
}

static void a_ranking_holds_up_no_other_tile(void **state) {
    expect_no_stall(state, "tiles/4/0/0.png", "rank_bbox=" LANES_BOX);
    assert_true(daemon_metric(*state, RANKINGS) == 1);
}

static void clusters_hold_up_no_other_tile(void **state) {
    expect_no_stall(state, "tiles/4/0/0.png", "clusters=5");
}

static void an_automatic_phi_holds_up_no_other_tile(void **state) {
    expect_no_stall(state, "tiles/4/0/0.png", "phi=auto");
}

static void an_anomaly_score_holds_up_no_other_tile(void **state) {
    expect_no_stall(state, "tiles/4/0/0.png", "rank_by=anomaly");
}

static void a_filters_ranking_holds_up_no_other_tile(void **state) {
    expect_no_stall(state, "tiles/4/0/0.png", "where=id+LIKE+'%251%25'");
    assert_true(daemon_metric(*state, RANKINGS) == 1);
}

/* Few lines, but each has a long text, and the pattern fails late at every place in it. */
static void a_slow_expression_waits_as_a_shared_job(void **state) {
    Daemon *daemon = *state;
    restart(daemon, "2048");
    char text[4001] = "";
    memset(text, 'a', sizeof text - 1);
    Bytes csv = {0}, path = {0};
    bytes_text(&csv, "id,x,y,note\n");
    for (int i = 0; i < 60; i++)
        bytes_format(&csv, "v%d,0,%d,%s\nv%d,1,%d,\n", i, i, text, i, i);
    assert_int_equal(status_of(daemon_put(daemon, "/v1/datasets/notes?kind=plane&keep=note",
                                          csv.data, csv.size)),
                     201);
    bool shared = false;
    for (int tries = 0; !shared; tries++) {
        assert_that(tries < 4, "the expression ran in the request's own worker");
        bytes_format(&path,
                     "/v1/datasets/notes/histogram?of=points&where=note+LIKE+'%%25%.2000s%d'", text,
                     tries);
        int client = raw_get(daemon->port, path.data);
        while (!shared && !raw_is_readable(client, 1))
            shared = daemon_metric(daemon, "linelight_workers_busy{lane=\"shared\"}") > 0;
        assert_int_equal(status_of(raw_finish(client)), 200);
        bytes_clear(&path);
    }
    bytes_clear(&csv);
}

static void a_ranking_outlives_impatient_clients(void **state) {
    static const char PATH[] = LARGE "/ranking?rank_bbox=" LANES_BOX;
    Daemon *daemon = *state;
    restart(daemon, "2048");
    assert_int_equal(status_of(daemon_get(daemon, LARGE "/ranking")), 200);
    for (int i = 0; i < 8; i++) {
        int client = raw_get(daemon->port, PATH);
        raw_is_readable(client, 20);
        close(client);
    }
    await_metric(daemon, IN_FLIGHT, 1);
    assert_true(daemon_metric(daemon, RANKINGS) == 1);
    assert_int_equal(status_of(daemon_get(daemon, PATH)), 200);
    assert_true(daemon_metric(daemon, RANKINGS) == 1);
}

static void rankings_stay_within_the_budget(void **state) {
    Daemon *daemon = *state;
    restart(daemon, "256");
    assert_int_equal(status_of(daemon_get(daemon, LARGE "/tiles/1/0/0.png")), 200);
    long before = memory_mb(daemon, "VmRSS:");
    int clients[4];
    for (int i = 0; i < 4; i++) {
        char path[160];
        snprintf(path, sizeof path, LARGE "/tiles/1/0/0.png?rank_bbox=" LANES_BOX "%d", i);
        clients[i] = raw_get(daemon->port, path);
    }
    for (int i = 0; i < 4; i++)
        assert_int_equal(status_of(raw_finish(clients[i])), 200);
    long more = memory_mb(daemon, "VmHWM:") - before;
    print_message("# four rankings: %ld MB more\n", more);
    assert_true(daemon_metric(daemon, RANKINGS) == 4);
    assert_true(!MEMORY_IS_PLAIN || more <= 256);
}

typedef struct {
    long usual, lowered;
} Ticks;

/* The processor time of the daemon's threads, by whether they run at a lower priority. */
static Ticks ticks_by_priority(const Daemon *daemon) {
    enum { USER = 14, SYSTEM = 15, NICE = 19 }; /* fields of stat, in proc(5) */
    char pattern[64];
    snprintf(pattern, sizeof pattern, "/proc/%d/task/*/stat", daemon->pid);
    glob_t threads;
    assert_int_equal(glob(pattern, 0, NULL, &threads), 0);
    Ticks ticks = {0};
    for (size_t i = 0; i < threads.gl_pathc; i++) {
        Bytes stat = support_read_file(threads.gl_pathv[i]);
        long fields[NICE + 1] = {0};
        char *next = strrchr(stat.data, ')') + sizeof ") S";
        for (int field = 4; field <= NICE; field++)
            fields[field] = strtol(next, &next, 10);
        *(fields[NICE] > getpriority(PRIO_PROCESS, 0) ? &ticks.lowered : &ticks.usual) +=
            fields[USER] + fields[SYSTEM];
        bytes_clear(&stat);
    }
    globfree(&threads);
    return ticks;
}

/* Any share at the usual priority would compete with /healthz and with tiles on equal terms. */
static void a_large_render_is_drawn_at_a_lower_priority(void **state) {
    Daemon *daemon = *state;
    restart(daemon, "2048");
    Ticks before = ticks_by_priority(daemon);
    assert_int_equal(status_of(daemon_get(daemon, LARGE "/render.png?width=3000")), 200);
    Ticks after = ticks_by_priority(daemon);
    long usual = after.usual - before.usual, lowered = after.lowered - before.lowered;
    bool can_be_lowered = getpriority(PRIO_PROCESS, 0) < PRIO_MAX - 1;
    assert_that(!can_be_lowered || 10 * usual < lowered,
                "%ld ticks at the usual priority, and %ld below it", usual, lowered);
}

/* The description does not tell one line's length, so the request starts as a small one. */
static void a_long_line_is_written_as_large_work(void **state) {
    enum { POINTS = 200000 };
    static const char MEMORY[] = "linelight_work_bytes{lane=\"large\"}";
    Daemon *daemon = *state;
    restart(daemon, "2048");
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\n");
    for (int i = 0; i < POINTS; i++)
        bytes_format(&csv, "a,%d,%.17g\n", i, i / 7.0);
    assert_int_equal(status_of(daemon_put(daemon, "/v1/datasets/long", csv.data, csv.size)), 201);
    bytes_clear(&csv);
    double counted = 0;
    for (int tries = 0; counted == 0; tries++) {
        assert_that(tries < 4, "the line was written by a worker that tiles need");
        int client = raw_get(daemon->port, "/v1/datasets/long/line?id=a");
        while (counted == 0 && !raw_is_readable(client, 1))
            counted = daemon_metric(daemon, MEMORY);
        Reply reply = raw_finish(client);
        assert_true(reply.body.size > 20 * POINTS && (counted == 0 || counted >= reply.body.size));
        assert_int_equal(status_of(reply), 200);
    }
}

static void a_gzipped_upload_counts_for_its_points(void **state) {
    enum { POINTS = 5200000, HELD_BACK = 8 };
    Daemon *daemon = *state;
    restart(daemon, "2048");
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\n");
    uint64_t seed = 1;
    for (int i = 0; i < POINTS; i++)
        bytes_append(
            &csv, (char[]){'a', ',', (char)('0' + 2 * support_random(&seed)), ',', '1', '\n'}, 6);
    Bytes gzipped = lanes_gzip(&csv);
    bytes_clear(&csv);
    int client = raw_open(daemon->port,
                          "PUT /v1/datasets/gzipped?kind=plane HTTP/1.1\r\nHost: localhost\r\n"
                          "Content-Length: %zu\r\n\r\n",
                          gzipped.size);
    assert_true(raw_send(client, gzipped.data, gzipped.size - HELD_BACK));
    bytes_clear(&gzipped);
    await_metric_above(daemon, "linelight_work_bytes{lane=\"upload\"}",
                       POINTS * 2.0 * sizeof(double));
    close(client);
    await_metric(daemon, "linelight_work_bytes{lane=\"upload\"}", 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_holds_up_no_other_tile),
        cmocka_unit_test(a_levels_scale_holds_up_no_other_tile),
        cmocka_unit_test(a_ranking_holds_up_no_other_tile),
        cmocka_unit_test(clusters_hold_up_no_other_tile),
        cmocka_unit_test(an_automatic_phi_holds_up_no_other_tile),
        cmocka_unit_test(an_anomaly_score_holds_up_no_other_tile),
        cmocka_unit_test(a_filters_ranking_holds_up_no_other_tile),
        cmocka_unit_test(a_slow_expression_waits_as_a_shared_job),
        cmocka_unit_test(a_ranking_outlives_impatient_clients),
        cmocka_unit_test(rankings_stay_within_the_budget),
        cmocka_unit_test(a_large_render_is_drawn_at_a_lower_priority),
        cmocka_unit_test(a_long_line_is_written_as_large_work),
        cmocka_unit_test(a_gzipped_upload_counts_for_its_points),
    };
    return cmocka_run_group_tests_name("stalls", tests, set_up, tear_down);
}
