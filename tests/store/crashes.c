/* Kills the real daemon at random moments of uploads, replacements and deletes. */
#include "tests/store/common.h"

#include <pthread.h>
#include <stdio.h>

enum { NAMES = 3, VARIANTS = 4, ABSENT = VARIANTS, SHORT_KILLS = 15, LONG_KILLS = 100 };

typedef struct {
    char url[sizeof(Daemon){0}.url];
    uint64_t random;
    Bytes csv[VARIANTS], picture[VARIANTS];
    int holds[NAMES];            /* the variant that was last acknowledged, or ABSENT */
    int last_name, last_variant; /* the change that got no answer */
    int acknowledged, wrong_status;
} Client;

static Reply change(Client *client, void **connection, int name, int variant) {
    char path[64];
    bool deleting = variant == ABSENT;
    snprintf(path, sizeof path, "/v1/datasets/d%d%s", name, deleting ? "" : SMALL_GRID);
    Bytes body = deleting ? (Bytes){0} : client->csv[variant];
    Call call = {deleting ? "DELETE" : "PUT", path, .body = body.data, .size = body.size};
    return daemon_call(client->url, connection, &call);
}

static void *change_until_killed(void *argument) {
    Client *client = argument;
    void *connection = NULL;
    for (;;) {
        int name = client->last_name = (int)(NAMES * support_random(&client->random));
        int variant = (int)((VARIANTS + 2) * support_random(&client->random));
        variant = client->last_variant = variant < VARIANTS ? variant : ABSENT;
        bool present = client->holds[name] != ABSENT;
        int expected = variant == ABSENT ? (present ? 204 : 404) : (present ? 200 : 201);
        Reply reply = change(client, &connection, name, variant);
        int status = reply.status;
        reply_clear(&reply);
        if (status != expected) {
            client->wrong_status = status;
            daemon_disconnect(&connection);
            return NULL;
        }
        client->holds[name] = variant;
        client->acknowledged += status != 404;
    }
}

/* The picture depends on every line and on the ranking. */
static Reply picture_of(Daemon *daemon, int name) {
    return daemon_get(daemon, "/v1/datasets/d%d/render.png", name);
}

static int variant_served(Daemon *daemon, const Client *client, int name) {
    Reply reply = picture_of(daemon, name);
    int variant = 0;
    while (variant < VARIANTS && !same_bytes(&reply.body, &client->picture[variant]))
        variant++;
    assert_status(reply, variant == ABSENT ? 404 : 200);
    reply_clear(&reply);
    return variant;
}

static void start(Daemon *daemon, Client *client) {
    daemon_run(daemon, NULL, NULL);
    memcpy(client->url, daemon->url, sizeof client->url);
}

/* Returns the time that one upload of each variant took. */
static double learn_variants(Daemon *daemon, Client *client) {
    /* From a few pages to more than SQLite keeps in memory, which reach the log before the commit.
     */
    const uint32_t points[VARIANTS] = {5, 100, 1000, long_run() ? 10000 : 2000};
    double seconds = 0;
    for (int variant = 0; variant < VARIANTS; variant++) {
        client->csv[variant] = walks_csv(variant, 20, points[variant]);
        double started = clock_seconds();
        expect_status(change(client, &daemon->curl, 0, variant), variant ? 200 : 201);
        seconds += clock_seconds() - started;
        client->picture[variant] = body_of_reply(picture_of(daemon, 0), 200);
    }
    client->holds[0] = VARIANTS - 1;
    return seconds;
}

static void kills_lose_nothing_that_was_acknowledged(void **state) {
    Daemon *daemon = *state;
    Client client = {.random = 7, .holds = {ABSENT, ABSENT, ABSENT}};
    start(daemon, &client);
    double span = 1.5 * learn_variants(daemon, &client);
    uint64_t random = 11;
    int kills = 0, unanswered_commits = 0;
    for (; kills < (long_run() ? LONG_KILLS : SHORT_KILLS); kills++) {
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, change_until_killed, &client), 0);
        usleep((useconds_t)(1e6 * span * support_random(&random)));
        daemon_kill(daemon);
        pthread_join(thread, NULL);
        assert_int_equal(client.wrong_status, 0);

        start(daemon, &client);
        for (int name = 0; name < NAMES; name++) {
            int variant = variant_served(daemon, &client, name);
            bool in_flight = name == client.last_name && variant == client.last_variant;
            assert_that(variant == client.holds[name] || in_flight, "kill %d: d%d has %d, not %d",
                        kills, name, variant, client.holds[name]);
            unanswered_commits += variant != client.holds[name];
            client.holds[name] = variant;
        }
        assert_true(daemon_metric(daemon, "linelight_rankings_computed_total") == 0);
        assert_integrity(database_path(daemon));
    }
    print_message("# %d kills, %d changes acknowledged, %d committed but not answered\n", kills,
                  client.acknowledged, unanswered_commits);
    assert_true(client.acknowledged > 0);
    for (int variant = 0; variant < VARIANTS; variant++) {
        bytes_clear(&client.csv[variant]);
        bytes_clear(&client.picture[variant]);
    }
}

int test_crashes(void) {
    const struct CMUnitTest tests[] = {folder_test(kills_lose_nothing_that_was_acknowledged)};
    return cmocka_run_group_tests_name("crashes", tests, NULL, NULL);
}
