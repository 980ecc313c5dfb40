/* The commands and the routes are two fronts on the same code, and give the same answers. */
#include "tests/commands/suites.h"
#include "tests/support/daemon.h"

#include <spawn.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Runs the program in the daemon's folder. `query` becomes its name=value words. */
static void run(const Daemon *daemon, const char *const *words, const char *query) {
    char *argv[32] = {realpath(getenv("LINELIGHT") ? getenv("LINELIGHT") : "linelight", NULL)};
    char *copy = strdup(query), *rest = copy;
    assert_that(argv[0] && copy, "cannot find the program");
    size_t count = 1;
    while (*words)
        argv[count++] = (char *)*words++;
    while ((argv[count] = strtok_r(NULL, "&", &rest)))
        count++;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, daemon->folder);
    pid_t pid;
    int status;
    assert_int_equal(posix_spawn(&pid, argv[0], &actions, NULL, argv, environ), 0);
    assert_int_equal(waitpid(pid, &status, 0), pid);
    assert_int_equal(status, 0);
    posix_spawn_file_actions_destroy(&actions);
    free(argv[0]);
    free(copy);
}

static void upload(Daemon *daemon, const char *path, const char *name) {
    Bytes csv = support_read_file(daemon_path(daemon, name));
    Reply reply = daemon_put(daemon, path, csv.data, csv.size);
    assert_status(reply, 201);
    reply_clear(&reply);
    bytes_clear(&csv);
}

static int start(void **state) {
    Daemon *daemon = *state = daemon_start(NULL, NULL);
    run(daemon, LIST("sample", "lanes", "-o", "lanes"), "lines=150&points=30");
    run(daemon, LIST("sample", "seasons", "-o", "seasons"), "lines=80&points=30");
    /* A line across the antimeridian, one through the corners of tiles, one beside a tile's edge,
     * and a point. */
    daemon_write_file(daemon, "edges",
                      "id,lon,lat\na,179,10\na,-179,10\nb,-20,-20\nb,20,20\nc,90.01,-50\nc,90.01,-"
                      "60\nd,-100,60\n");
    upload(daemon, "/v1/datasets/lanes", "lanes");
    upload(daemon, "/v1/datasets/seasons", "seasons");
    upload(daemon, "/v1/datasets/edges", "edges");
    return 0;
}

static int stop(void **state) {
    daemon_destroy(*state);
    return 0;
}

static void assert_same_bytes(Daemon *daemon, const char *file, const char *dataset,
                              const char *route, const char *query) {
    Bytes written = support_read_file(daemon_path(daemon, file));
    Reply reply = daemon_get(daemon, "/v1/datasets/%s/%s?%s", dataset, route, query);
    assert_status(reply, 200);
    assert_that(written.size == reply.body.size &&
                    memcmp(written.data, reply.body.data, written.size) == 0,
                "%s/%s?%s differs from the command's", dataset, route, query);
    reply_clear(&reply);
    bytes_clear(&written);
}

static void render_gives_the_bytes_of_the_route(void **state) {
    static const char *const CASES[][2] = {
        {"lanes", ""},
        {"lanes", "width=300&mu=1&sigma=0.2&eta=5&phi=-30&kernel=5&colormap=viridis&scale=eq_hist"},
        {"lanes",
         "width=300&height=200&clusters=3&light.2=45,50&highlight=4&background=transparent"},
        {"seasons", "width=300&weight=column&phi=auto&smooth=2&light=upper"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        run(*state, LIST("render", CASES[i][0], "-q", "-o", "out.png"), CASES[i][1]);
        assert_same_bytes(*state, "out.png", CASES[i][0], "render.png", CASES[i][1]);
    }
}

/* The daemon has painted other figures before, and the command none. */
static void a_figure_has_the_same_bytes_in_every_process(void **state) {
    static const char *const NAMES[] = {"figure.png", "figure.svg", "figure.pdf"};
    static const char *const QUERIES[] = {"width=200&title=One", "width=220&title=Two&clusters=2"};
    for (size_t i = 0; i < 6; i++) {
        run(*state, LIST("render", "seasons", "-o", NAMES[i % 3], "figure=true"), QUERIES[i / 3]);
        assert_same_bytes(*state, NAMES[i % 3], "seasons", NAMES[i % 3], QUERIES[i / 3]);
    }
}

static void rank_gives_the_bytes_of_the_route(void **state) {
    static const char *const QUERIES[] = {"", "order=inliers&limit=7&offset=2&clusters=3"};
    for (size_t i = 0; i < 2; i++) {
        run(*state, LIST("rank", "lanes", "-o", "out.csv"), QUERIES[i]);
        assert_same_bytes(*state, "out.csv", "lanes", "ranking.csv", QUERIES[i]);
    }
}

static void commands_take_filters_as_the_routes_do(void **state) {
    static const char *const FRONTS[][3] = {
        {"render", "render.png", "width=200&context=true&highlight=flagged&"},
        {"rank", "ranking.csv", "rank_by=length&clusters=group&group_by=family&"},
        {"anomalies", "anomalies.csv", "q=A&limit=30&"}};
    Bytes csv = {0};
    uint64_t seed = 3;
    bytes_text(&csv, "id,date,value,family\n");
    for (int i = 0; i < 40 * 24; i++)
        bytes_format(&csv, "s%d,2024-%02d-%02d,%.3f,%c\n", i / 24, 1 + i % 24 / 2, 1 + i % 2,
                     support_random(&seed) + i % 24, 'a' + i / 24 % 3);
    daemon_write_file(*state, "kept", csv.data);
    bytes_clear(&csv);
    upload(*state, "/v1/datasets/kept?keep=all&normalize=zscore&resample=7d", "kept");
    for (size_t i = 0; i < 6; i++) {
        char query[256];
        snprintf(query, sizeof query, "%swhere=family<>'b'&from=2024-03-01&rank_within=%s",
                 FRONTS[i % 3][2], i < 3 ? "filter" : "dataset");
        run(*state,
            LIST(FRONTS[i % 3][0], "kept", "-q", "-o", "out", "keep=all", "normalize=zscore",
                 "resample=7d"),
            query);
        assert_same_bytes(*state, "out", "kept", FRONTS[i % 3][1], query);
    }
}

/* Returns whether the tile has ink. */
static bool compare_tile(sqlite3_stmt *select, const Reply *reply, int zoom, int x, int y) {
    Image served = support_decode_png(reply->body.data, reply->body.size);
    size_t count = (size_t)served.width * (size_t)served.height, blank = 0;
    while (blank < count && served.pixels[blank].a == 0)
        blank++;
    sqlite3_bind_int(select, 1, zoom);
    sqlite3_bind_int(select, 2, x);
    sqlite3_bind_int(select, 3, (1 << zoom) - 1 - y);
    bool found = sqlite3_step(select) == SQLITE_ROW;
    assert_that(found == (blank < count), "tile %d/%d/%d is %s", zoom, x, y,
                found ? "empty" : "missing");
    if (found) {
        Image stored = support_decode_png(sqlite3_column_blob(select, 0),
                                          (size_t)sqlite3_column_bytes(select, 0));
        assert_int_equal(stored.width, served.width);
        assert_memory_equal(stored.pixels, served.pixels, count * sizeof(Rgba));
        free(stored.pixels);
    }
    sqlite3_reset(select);
    free(served.pixels);
    return found;
}

static void compare_export(Daemon *daemon, const char *dataset, int zoom, const char *const *words,
                           const char *suffix, const char *query) {
    sqlite3 *db;
    sqlite3_stmt *select;
    run(daemon, words, query);
    assert_int_equal(
        sqlite3_open_v2(daemon_path(daemon, "out.mbtiles"), &db, SQLITE_OPEN_READONLY, NULL),
        SQLITE_OK);
    assert_int_equal(
        sqlite3_prepare_v2(
            db,
            "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?",
            -1, &select, NULL),
        SQLITE_OK);
    int inked = 0;
    for (int i = 0; i < 1 << 2 * zoom; i++) {
        int x = i >> zoom, y = i % (1 << zoom);
        Reply reply = daemon_get(daemon, "/v1/datasets/%s/tiles/%d/%d/%d%s.png?%s", dataset, zoom,
                                 x, y, suffix, query);
        assert_status(reply, 200);
        inked += compare_tile(select, &reply, zoom, x, y);
        reply_clear(&reply);
    }
    assert_true(inked >= 2);
    sqlite3_finalize(select);
    sqlite3_close(db);
}

static void export_holds_exactly_the_served_tiles_that_have_ink(void **state) {
    compare_export(*state, "edges", 3,
                   LIST("export", "edges", "-q", "-o", "out.mbtiles", "zooms=3"), "", "kernel=7");
    compare_export(*state, "seasons", 1,
                   LIST("export", "seasons", "-q", "-o", "out.mbtiles", "zooms=0-1", "retina=true"),
                   "@2x", "clusters=2&phi=auto");
    compare_export(*state, "edges", 2,
                   LIST("export", "edges", "-q", "-o", "out.mbtiles", "zooms=2"), "",
                   "where=id<>'a'&avoid=80,-70,100,-40");
    compare_export(*state, "edges", 2,
                   LIST("export", "edges", "-q", "-o", "out.mbtiles", "zooms=2"), "",
                   "where=id='b'&context=true");
    compare_export(*state, "edges", 2,
                   LIST("export", "edges", "-q", "-o", "out.mbtiles", "zooms=2"), "", "colors=256");
    compare_export(*state, "seasons", 2,
                   LIST("export", "seasons", "-q", "-o", "out.mbtiles", "zooms=2"), "",
                   "to=2024-05-01&rank_within=dataset");
}

static void a_backup_of_a_running_daemon_serves_the_same(void **state) {
    Daemon *copy = daemon_create();
    char *path = strdup(daemon_path(copy, "linelight.db"));
    run(*state, LIST("backup", "--db", "linelight.db", path), "");
    free(path);
    daemon_run(copy, LIST("--read-only"), NULL);
    Reply first = daemon_get(*state, "/v1/datasets/lanes/ranking.csv");
    Reply second = daemon_get(copy, "/v1/datasets/lanes/ranking.csv");
    assert_status(second, 200);
    assert_string_equal(first.body.data, second.body.data);
    reply_clear(&first);
    reply_clear(&second);
    daemon_destroy(copy);
}

int run_route_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(render_gives_the_bytes_of_the_route),
        cmocka_unit_test(a_figure_has_the_same_bytes_in_every_process),
        cmocka_unit_test(rank_gives_the_bytes_of_the_route),
        cmocka_unit_test(commands_take_filters_as_the_routes_do),
        cmocka_unit_test(export_holds_exactly_the_served_tiles_that_have_ink),
        cmocka_unit_test(a_backup_of_a_running_daemon_serves_the_same),
    };
    return cmocka_run_group_tests_name("commands and routes", tests, start, stop);
}
