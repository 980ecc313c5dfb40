/* Requests that run while their dataset changes. CI runs this under ThreadSanitizer too, where any
 * finding in the daemon fails daemon_stop. */
#include "engine/base/serial.h"
#include "server/store/backup.h"
#include "tests/store/common.h"

#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>

enum { READERS = 4, VARIANTS = 2, POINTS = 12, SHORT_ROUNDS = 24, LONG_ROUNDS = 600 };

static const char *const PATHS[] = {
    "/v1/datasets/a/render.png",
    "/v1/datasets/a/render.png?mu=1&clusters=2",
    "/v1/datasets/a/render.png?rank_bbox=0,0,0.5,1&highlight_id=walk%205",
    "/v1/datasets/a/tiles/0/0/0.png",
    "/v1/datasets/a/ranking.csv",
    "/v1/datasets/other/render.png", /* with no room for datasets, this evicts the first */
};
enum { OTHER = COUNT(PATHS) - 1 };

typedef struct {
    Daemon *daemon;
    Reply expected[VARIANTS][COUNT(PATHS)];
    atomic_bool stop;
    atomic_int allowance; /* answers past it come slowly, which bounds the work on a slow disk */
    atomic_int answers, seen[VARIANTS], absent, wrong;
} Race;

/* The variants differ in their number of lines, so a ranking of one cannot pass for the other's. */
static int upload(Daemon *daemon, int variant) {
    Reply reply = upload_walks(daemon, "a", variant, 30 + 15 * variant, POINTS);
    int status = reply.status;
    reply_clear(&reply);
    return status;
}

static bool is_same_answer(const Reply *reply, const Reply *expected) {
    const char *tag = reply_header(reply, "ETag");
    return reply->status == 200 && same_bytes(&reply->body, &expected->body) && tag &&
           strcmp(tag, reply_header(expected, "ETag")) == 0;
}

static void *read_until_stopped(void *argument) {
    Race *race = argument;
    void *connection = NULL;
    for (uint64_t random = serial_next(); !race->stop; race->answers++) {
        size_t path = (size_t)((OTHER + 1) * support_random(&random));
        Reply reply = daemon_call(race->daemon->url, &connection, &(Call){.path = PATHS[path]});
        int variant = 0;
        while (variant < VARIANTS && !is_same_answer(&reply, &race->expected[variant][path]))
            variant++;
        if (variant < VARIANTS)
            race->seen[variant] += path != OTHER;
        else if (reply.status == 404 && path != OTHER)
            race->absent++;
        else if (race->wrong++ == 0)
            fprintf(stderr, "%s: status %d: %.200s\n", PATHS[path], reply.status, reply.body.data);
        if (reply.status == 404 || race->answers > race->allowance)
            usleep(5000);
        reply_clear(&reply);
    }
    daemon_disconnect(&connection);
    return NULL;
}

static void learn_answers(Race *race, Daemon *daemon) {
    expect_status(upload_walks(daemon, "other", 9, 10, POINTS), 201);
    for (int variant = 0; variant < VARIANTS; variant++) {
        assert_in_range(upload(daemon, variant), 200, 201);
        for (size_t path = 0; path < COUNT(PATHS); path++) {
            race->expected[variant][path] = daemon_get(daemon, "%s", PATHS[path]);
            assert_status(race->expected[variant][path], 200);
        }
    }
}

/* Makes one change after another beneath the readers. A change returns whether it worked. */
static void run_race(Race *race, bool (*change)(Race *race, int round, void *context),
                     void *context) {
    pthread_t threads[READERS];
    for (int i = 0; i < READERS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, read_until_stopped, race), 0);
    bool changed = true;
    for (int round = 0; changed && round < (long_run() ? LONG_ROUNDS : SHORT_ROUNDS); round++) {
        race->allowance = race->answers + 8 * READERS;
        changed = change(race, round, context);
        for (int enough = race->answers + 2 * READERS; race->answers < enough;)
            usleep(200);
    }
    race->stop = true;
    for (int i = 0; i < READERS; i++)
        pthread_join(threads[i], NULL);
    for (int variant = 0; variant < VARIANTS; variant++)
        for (size_t path = 0; path < COUNT(PATHS); path++)
            reply_clear(&race->expected[variant][path]);
    print_message("# %d answers: %d of one version, %d of the other, %d absent, %d wrong\n",
                  race->answers, race->seen[0], race->seen[1], race->absent, race->wrong);
    assert_true(changed && race->wrong == 0 && race->seen[0] > 0 && race->seen[1] > 0);
    daemon_stop(race->daemon);
}

static bool replace_or_delete(Race *race, int round, void *context) {
    (void)context;
    if (round % 3 < VARIANTS)
        return upload(race->daemon, round % 3) / 100 == 2;
    Reply reply = daemon_request(race->daemon, &(Call){"DELETE", .path = "/v1/datasets/a"});
    bool deleted = reply.status == 204;
    reply_clear(&reply);
    return deleted;
}

static void race_with_changes(Daemon *daemon, const char *const *flags) {
    Race race = {.daemon = daemon};
    daemon_run(daemon, flags, NULL);
    learn_answers(&race, daemon);
    run_race(&race, replace_or_delete, NULL);
    assert_true(race.absent > 0);
    assert_integrity(database_path(daemon));
}

static void answers_are_old_new_or_absent(void **state) {
    race_with_changes(*state, LIST("--threads", "3"));
}

static void answers_are_old_new_or_absent_while_datasets_load(void **state) {
    race_with_changes(*state, LIST("--threads", "3", "--cache-mb", "0", "--datasets-mb", "0"));
}

static bool publish(const Daemon *writer, const Daemon *replica) {
    char source[PATH_MAX];
    snprintf(source, sizeof source, "%s", database_path(writer));
    Error error;
    return store_backup(source, database_path(replica), &(Job){0}, &error);
}

static bool publish_and_reload(Race *race, int round, void *writer) {
    return upload(writer, round % VARIANTS) == 200 && publish(writer, race->daemon) &&
           kill(race->daemon->pid, SIGHUP) == 0;
}

static void a_replica_drops_no_request_while_it_reloads(void **state) {
    Race race = {.daemon = *state};
    Daemon *writer = daemon_start(NULL, NULL);
    learn_answers(&race, writer);
    assert_true(publish(writer, race.daemon));
    daemon_run(race.daemon,
               LIST("--read-only", "--threads", "3", "--cache-mb", "0", "--datasets-mb", "0"),
               NULL);
    run_race(&race, publish_and_reload, writer);
    assert_int_equal(race.absent, 0);
    daemon_destroy(writer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        folder_test(answers_are_old_new_or_absent),
        folder_test(answers_are_old_new_or_absent_while_datasets_load),
        folder_test(a_replica_drops_no_request_while_it_reloads),
    };
    return test_cache() + cmocka_run_group_tests_name("races", tests, NULL, NULL) > 0;
}
