/* What the real daemon serves after a crash, after damage to its file, and from a backup. */
#include "tests/store/common.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

enum { LINES = 60, POINTS = 12 };

/* Between them, these need a derived value of every kind. */
static const char *const PATHS[] = {"",
                                    "/render.png",
                                    "/ranking.csv",
                                    "/tiles/1/0/1.png?phi=auto",
                                    "/render.png?clusters=3",
                                    "/render.png?rank_bbox=0,0,0.5,0.5"};

/* Every answer's body and ETag, one after the other. The caller clears it. */
static Bytes answers(Daemon *daemon) {
    Bytes all = {0};
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        Reply reply = daemon_get(daemon, "/v1/datasets/a%s", PATHS[i]);
        assert_status(reply, 200);
        const char *tag = reply_header(&reply, "ETag");
        bytes_append(&all, reply.body.data, reply.body.size);
        assert_true(bytes_text(&all, tag ? tag : ""));
        reply_clear(&reply);
    }
    return all;
}

static void assert_rankings(Daemon *daemon, int count) {
    assert_int_equal((int)daemon_metric(daemon, "linelight_rankings_computed_total"), count);
}

static void assert_answers(Daemon *daemon, const Bytes *expected, int rankings) {
    Bytes now = answers(daemon);
    assert_true(same_bytes(&now, expected));
    bytes_clear(&now);
    assert_rankings(daemon, rankings);
}

/* Links in answers would otherwise hold the port, which changes. */
#define FLAGS "--public-url", "http://localhost"

static Bytes start_with_a_dataset(Daemon *daemon) {
    daemon_run(daemon, LIST(FLAGS), NULL);
    expect_status(upload_walks(daemon, "a", 1, LINES, POINTS), 201);
    Bytes all = answers(daemon);
    assert_rankings(daemon, 2);
    wait_until(run_sql(database_path(daemon), "SELECT count(DISTINCT kind) FROM derived") == 4);
    return all;
}

static void after_a_kill_the_same_urls_give_the_same_bytes_with_no_ranking(void **state) {
    Daemon *daemon = *state;
    Bytes expected = start_with_a_dataset(daemon);
    daemon_kill(daemon);
    daemon_run(daemon, LIST(FLAGS), NULL);
    assert_answers(daemon, &expected, 0);
    daemon_kill(daemon);
    daemon_run(daemon, LIST(FLAGS), NULL);
    expect_status(upload_walks(daemon, "b", 1, LINES, POINTS), 201);
    expect_status(upload_walks(daemon, "b", 1, LINES, POINTS), 200);
    assert_answers(daemon, &expected, 0);
    expect_status(upload_walks(daemon, "b", 2, LINES, POINTS), 200);
    assert_answers(daemon, &expected, 1);
    bytes_clear(&expected);
}

static void damaged_cached_rows_are_computed_again(void **state) {
    Daemon *daemon = *state;
    Bytes expected = start_with_a_dataset(daemon);
    daemon_stop(daemon);
    run_sql(database_path(daemon), "UPDATE derived SET bytes = randomblob(length(bytes));"
                                   "UPDATE ranking SET bytes = randomblob(length(bytes))");
    for (int rankings = 2; rankings >= 0; rankings -= 2) {
        daemon_run(daemon, LIST(FLAGS), NULL);
        assert_answers(daemon, &expected, rankings);
        daemon_stop(daemon);
    }
    bytes_clear(&expected);
}

#define INDEX "array GLOB 'index_*'"
#define INDEX_ZEROS "SELECT count(*) FROM chunk WHERE bytes = zeroblob(length(bytes)) AND " INDEX

static void assert_draws_after_restart(Daemon *daemon, const Bytes *expected) {
    daemon_run(daemon, LIST(FLAGS), NULL);
    Bytes picture = body_of_reply(daemon_get(daemon, "/v1/datasets/a/render.png"), 200);
    assert_true(same_bytes(&picture, expected));
    bytes_clear(&picture);
}

static void the_index_of_many_lines_is_stored_and_its_damage_does_no_harm(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, LIST(FLAGS), NULL);
    expect_status(upload_walks(daemon, "a", 1, 20500, 2), 201);
    Bytes expected = body_of_reply(daemon_get(daemon, "/v1/datasets/a/render.png"), 200);
    daemon_stop(daemon);
    assert_int_equal(run_sql(database_path(daemon), "SELECT count(*) FROM chunk WHERE " INDEX), 2);
    assert_draws_after_restart(daemon, &expected);
    daemon_stop(daemon);
    run_sql(database_path(daemon), "UPDATE chunk SET bytes = zeroblob(length(bytes)) WHERE " INDEX);
    assert_draws_after_restart(daemon, &expected);
    assert_int_equal(run_sql(database_path(daemon), INDEX_ZEROS), 2);
    expect_status(upload_walks(daemon, "a", 1, 20500, 2), 200);
    assert_int_equal(run_sql(database_path(daemon), INDEX_ZEROS), 0);
    bytes_clear(&expected);
}

static void a_flipped_bit_in_the_lines_is_reported_and_never_drawn(void **state) {
    Daemon *daemon = *state;
    Bytes expected = start_with_a_dataset(daemon);
    expect_status(upload_walks(daemon, "other", 2, LINES - 1, POINTS), 201);
    daemon_stop(daemon);
    Bytes file = support_read_file(database_path(daemon));
    Content content = walks(1, LINES, POINTS);
    char text[32];
    snprintf(text, sizeof text, "%.5f", content.lines.y[100]);
    double y = strtod(text, NULL);
    char *place = memmem(file.data, file.size, &y, sizeof y);
    assert_that(place, "the coordinate is not in the file");
    *place ^= 1;
    write_file(database_path(daemon), &file);

    daemon_run(daemon, LIST(FLAGS), NULL);
    for (size_t i = 1; i < COUNT(PATHS); i++)
        assert_problem(daemon_get(daemon, "/v1/datasets/a%s", PATHS[i]), 500, "checksum");
    expect_status(daemon_get(daemon, "/v1/datasets/other/render.png"), 200);
    expect_status(upload_walks(daemon, "copy", 1, LINES, POINTS), 201);
    daemon_kill(daemon);
    daemon_run(daemon, LIST(FLAGS), NULL);
    Bytes mended = answers(daemon);
    assert_true(same_bytes(&mended, &expected));
    bytes_clear(&mended);
    content_clear(&content);
    bytes_clear(&file);
    bytes_clear(&expected);
}

static void run_backup(const Daemon *from, const Daemon *to) {
    const char *program = getenv("LINELIGHT");
    char *database = strdup(database_path(from));
    const char *const *arguments =
        LIST(program ? program : "./linelight", "backup", "--db", database, database_path(to));
    pid_t pid;
    int status;
    assert_int_equal(posix_spawn(&pid, arguments[0], NULL, NULL, (char **)arguments, environ), 0);
    assert_true(waitpid(pid, &status, 0) == pid && status == 0);
    free(database);
}

static void a_backup_of_a_running_daemon_serves_as_a_replica_and_restores(void **state) {
    Daemon *daemon = *state, *copy = daemon_create();
    Bytes expected = start_with_a_dataset(daemon);
    run_backup(daemon, copy);
    expect_status(daemon_request(daemon, &(Call){"DELETE", .path = "/v1/datasets/a"}), 204);

    Bytes before = support_read_file(database_path(copy));
    daemon_run(copy, LIST(FLAGS, "--read-only"), NULL);
    assert_answers(copy, &expected, 0);
    expect_status(daemon_get(copy, "/v1/datasets/a/tiles/3/1/1.png"), 200);
    daemon_stop(copy);
    Bytes after = support_read_file(database_path(copy));
    assert_true(same_bytes(&before, &after));

    daemon_stop(daemon);
    write_file(database_path(daemon), &after);
    daemon_run(daemon, LIST(FLAGS), NULL);
    assert_answers(daemon, &expected, 0);
    expect_status(upload_walks(daemon, "b", 2, LINES, POINTS), 201);
    daemon_destroy(copy);
    bytes_clear(&before);
    bytes_clear(&after);
    bytes_clear(&expected);
}

static void a_second_writer_exits_and_says_why(void **state) {
    Daemon *daemon = *state, *second = daemon_create();
    daemon_run(daemon, NULL, NULL);
    char *path = strdup(database_path(daemon));
    assert_int_equal(daemon_try(second, LIST("--db", path), NULL), 1);
    Bytes log = daemon_log(second);
    assert_non_null(strstr(log.data, "already writing"));
    expect_status(upload_walks(daemon, "a", 1, LINES, POINTS), 201);
    daemon_run(second, LIST("--db", path, "--read-only"), NULL);
    expect_status(daemon_get(second, "/v1/datasets/a/render.png"), 200);
    daemon_destroy(second);
    bytes_clear(&log);
    free(path);
}

int test_restarts(void) {
    const struct CMUnitTest tests[] = {
        folder_test(after_a_kill_the_same_urls_give_the_same_bytes_with_no_ranking),
        folder_test(damaged_cached_rows_are_computed_again),
        folder_test(the_index_of_many_lines_is_stored_and_its_damage_does_no_harm),
        folder_test(a_flipped_bit_in_the_lines_is_reported_and_never_drawn),
        folder_test(a_backup_of_a_running_daemon_serves_as_a_replica_and_restores),
        folder_test(a_second_writer_exits_and_says_why),
    };
    return cmocka_run_group_tests_name("restarts", tests, NULL, NULL);
}
