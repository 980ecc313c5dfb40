/* Writers, readers, merges and scoring on one dataset at once. */
#include "tests/store/common.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

#define D "/v1/datasets/live"

enum { WRITERS = 2, READERS = 3, LINES = 8, KEPT_STEPS = 30, MOST_BATCHES = 3000 };

typedef struct {
    char version[STORE_VERSION_SIZE];
    uint64_t hash;
} Immutable;

typedef struct {
    const char *url;
    int batches;
    atomic_int next_step, writing, failures, answers, repeats;
    pthread_mutex_t lock;
    Immutable seen[MOST_BATCHES + 1];
    int seen_count;
} Race;

static void expect(Race *race, bool holds, const char *what, const Reply *reply) {
    if (!holds && race->failures++ == 0)
        print_message("# %s: %d %.300s\n", what, reply->status, reply->body.data);
}

static double number_in(const Reply *reply, const char *name) {
    json_t *json = json_loads(reply->body.data, 0, NULL);
    double number = json_number_value(json_object_get(json, name));
    json_decref(json);
    return number;
}

/* Each batch has one point for every line, and is read back at once. */
static void *write_batches(void *argument) {
    Race *race = argument;
    void *connection = NULL;
    for (int step; (step = race->next_step++) < race->batches; usleep(step % 16 ? 0 : 60000)) {
        Bytes csv = {0};
        bytes_text(&csv, "id,time,value,team\n");
        for (int line = 0; line < LINES; line++)
            bytes_format(&csv, "n%d,%d,%d,a\n", line, step, (step * line) % 11);
        Reply reply = daemon_call(race->url, &connection,
                                  &(Call){"POST", D "/points" SMALL_GRID "&retain=29",
                                          .body = csv.data, .size = csv.size});
        expect(race, reply.status / 100 == 2, "a batch", &reply);
        reply_clear(&reply);
        char path[96];
        snprintf(path, sizeof path, D "/histogram?of=team&from=%d&to=%d", step, step);
        reply = daemon_call(race->url, &connection, &(Call){.path = path});
        expect(race, number_in(&reply, "total") == LINES || race->next_step > step + KEPT_STEPS,
               "a batch that was acknowledged", &reply);
        reply_clear(&reply);
        bytes_clear(&csv);
    }
    daemon_disconnect(&connection);
    race->writing--;
    return NULL;
}

static void note_immutable(Race *race, const char *version, const Reply *reply) {
    uint64_t hash = XXH3_64bits(reply->body.data, reply->body.size);
    pthread_mutex_lock(&race->lock);
    Immutable *seen = race->seen;
    while (seen < race->seen + race->seen_count && strcmp(seen->version, version) != 0)
        seen++;
    if (seen == race->seen + race->seen_count) {
        race->seen_count++;
        snprintf(seen->version, sizeof seen->version, "%s", version);
        seen->hash = hash;
    } else {
        race->repeats++;
    }
    expect(race, seen->hash == hash, "an immutable picture", reply);
    pthread_mutex_unlock(&race->lock);
}

static void read_picture(Race *race, void **connection, const char *version, bool fresh) {
    char path[128];
    snprintf(path, sizeof path, D "/tiles/0/0/0.png?v=%s&fresh=%d", version, fresh);
    Reply reply = daemon_call(race->url, connection, &(Call){.path = path});
    expect(race, reply.status == 200, "a tile", &reply);
    if (reply.status == 200 && strstr(reply_header(&reply, "Cache-Control"), "immutable"))
        note_immutable(race, version, &reply);
    reply_clear(&reply);
}

/* Half a batch would leave some lines longer than others. */
static void read_list(Race *race, void **connection, const char *path,
                      char version[STORE_VERSION_SIZE]) {
    Reply reply = daemon_call(race->url, connection, &(Call){.path = path});
    json_t *json = json_loads(reply.body.data, 0, NULL), *lines = json_object_get(json, "lines"),
           *line;
    size_t index;
    expect(race, json_array_size(lines) == LINES, "a list", &reply);
    json_array_foreach(lines, index, line)
        expect(race,
               json_equal(json_object_get(line, "points"),
                          json_object_get(json_array_get(lines, 0), "points")),
               "the points of a list", &reply);
    snprintf(version, STORE_VERSION_SIZE, "%s",
             reply.status == 200 ? reply_header(&reply, "Linelight-Version") : "");
    json_decref(json);
    reply_clear(&reply);
}

static void *read_all(void *argument) {
    static const char *const LISTS[] = {
        D "/ranking", D "/anomalies",
        D "/ranking?fresh=true&clusters=2&where=id<>'x'&rank_bbox=-1,-1,9999,11"};
    Race *race = argument;
    void *connection = NULL;
    for (bool is_last = false; !is_last;) {
        is_last = race->writing == 0;
        int turn = race->answers++;
        char version[STORE_VERSION_SIZE];
        read_list(race, &connection, LISTS[turn % 3], version);
        read_picture(race, &connection, version, true);
        read_picture(race, &connection, version, false);
    }
    daemon_disconnect(&connection);
    return NULL;
}

static void run_race(Daemon *daemon, const char *memory) {
    daemon_run(daemon,
               LIST("--threads", "2", "--quiet", "--cache-mb", "0", "--datasets-mb", memory), NULL);
    Race *race = support_alloc(1, sizeof *race);
    *race = (Race){daemon->url, 2, .writing = 1, .lock = PTHREAD_MUTEX_INITIALIZER};
    write_batches(race);
    race->next_step = race->batches;
    race->batches = long_run() ? MOST_BATCHES : 80;
    race->writing = WRITERS;
    pthread_t threads[WRITERS + READERS];
    for (int i = 0; i < WRITERS + READERS; i++)
        assert_int_equal(
            pthread_create(&threads[i], NULL, i < WRITERS ? write_batches : read_all, race), 0);
    for (int i = 0; i < WRITERS + READERS; i++)
        pthread_join(threads[i], NULL);
    print_message("# %d rounds of reading; %d immutable pictures, asked for %d more times\n",
                  race->answers, race->seen_count, race->repeats);
    assert_int_equal(race->failures, 0);
    assert_true(race->repeats > 0);
    Reply reply = daemon_get(daemon, D);
    assert_int_equal(number_in(&reply, "points"), LINES * KEPT_STEPS);
    reply_clear(&reply);
    free(race);
    daemon_stop(daemon);
    assert_integrity(database_path(daemon));
}

static void readers_see_whole_batches_and_immutable_pictures_stay(void **state) {
    run_race(*state, "256");
}

static void so_they_do_with_nothing_kept_in_memory(void **state) {
    run_race(*state, "0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        folder_test(readers_see_whole_batches_and_immutable_pictures_stay),
        folder_test(so_they_do_with_nothing_kept_in_memory),
    };
    return cmocka_run_group_tests_name("live races", tests, NULL, NULL) != 0;
}
