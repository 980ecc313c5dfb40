/* A mixed load on 256 connections: readers, writers, slow clients and clients that leave.
 *
 *     tests/daemon/load [SECONDS [WORK_MB]]     3 and 256 by default; `make soak` runs ten minutes
 *
 * Every answer must equal the one that the idle daemon gave. One dataset is replaced and deleted
 * throughout, so for it the old answer, the new one and 404 are all right. Its rankings,
 * clusters and scales go with it, so shared jobs keep making them again. */
#include "engine/base/clock.h"
#include "engine/outlierness/outlierness.h"
#include "tests/daemon/lanes.h"
#include "tests/daemon/memory.h"
#include "tests/daemon/raw.h"

#include <dirent.h>
#include <glob.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xxhash.h>

enum { CLIENTS = 256, LINES = 400, MAX_QUERIES = 2000 };

/* Small enough that caches evict, datasets leave memory, work waits and queues fill. */
#define CACHE_MB 16
#define DATASETS_MB 2
#define QUOTED(number) #number
#define TEXT_OF(number) QUOTED(number)

/* The first two names hold the first two uploads. The last holds either, or nothing. */
static const char *const NAMES[] = {"a", "b", "changing"};
enum { CHANGING = 2 };

typedef struct {
    char path[160];
    uint64_t hash[2];
} Query;

static struct {
    double seconds, end;
    const char *work_mb;
    Daemon *daemon;
    Bytes uploads[2], gzipped[2];
    Query queries[MAX_QUERIES];
    size_t query_count;
    atomic_long right, busy, left, written, ranked, wrong;
} load = {.seconds = 3, .work_mb = "256"};

typedef struct {
    pthread_t thread;
    void (*act)(uint64_t *seed, void **connection);
    uint64_t seed;
} Client;

static size_t below(uint64_t *seed, size_t count) {
    return (size_t)(support_random(seed) * (double)count);
}

/* What gives some tiles a prerequisite beyond the load and their level's scale. */
static const char *slow_part(size_t index) {
    static const char *const PARTS[] = {
        "&rank_bbox=" LANES_BOX,
        "&clusters=4",
        "&phi=auto",
        "&clusters=2&only=1&phi=auto&rank_bbox=" LANES_BOX,
        "&rank_by=anomaly&highlight=flagged",
        "&where=id+LIKE+'%25a-%25'&context=true",
        "&avoid=-60,30,-50,40&rank_within=dataset&clusters=group&group_by=id"};
    size_t part = index % 20 - 4;
    return part < sizeof PARTS / sizeof *PARTS ? PARTS[part] : "";
}

static void write_query(size_t index, char *path, size_t size) {
    uint64_t seed = index;
    size_t zoom = below(&seed, 4), x = below(&seed, 1U << zoom), y = below(&seed, 1U << zoom);
    double mu = (double)below(&seed, 11) / 10;
    if (index % 20 == 0)
        snprintf(path, size, "render.png?mu=%g&width=%zu", mu, 200 + below(&seed, 200 + index / 2));
    else if (index % 20 == 1)
        snprintf(path, size, "ranking.csv?offset=%zu", below(&seed, 400));
    else if (index % 20 == 2)
        snprintf(path, size, "figure.png?mu=%g&width=300&clusters=3", mu);
    else if (index % 20 == 19)
        snprintf(path, size, "anomalies?limit=9&through=-180,-80,%d,80",
                 -70 + (int)below(&seed, 60));
    else if (index % 20 == 18)
        snprintf(path, size, "histogram?of=length&where=length>%zu", below(&seed, 99));
    else
        snprintf(path, size, "tiles/%zu/%zu/%zu%s.png?mu=%g%s", zoom, x, y,
                 index % 20 == 3 ? "@2x" : "", mu, slow_part(index));
}

static void upload_and_learn(void) {
    load.query_count = load.seconds < 60 ? 60 : MAX_QUERIES;
    for (size_t name = 0; name < CHANGING; name++) {
        char path[64];
        snprintf(path, sizeof path, "/v1/datasets/%s?kind=plane&keep=id", NAMES[name]);
        Bytes *csv = &load.uploads[name];
        *csv = lanes_csv(LINES, 40, name + 1);
        load.gzipped[name] = lanes_gzip(csv);
        assert_int_equal(status_of(daemon_put(load.daemon, path, csv->data, csv->size)), 201);
        for (size_t i = 0; i < load.query_count; i++) {
            Query *query = &load.queries[i];
            write_query(i, query->path, sizeof query->path);
            Reply reply = daemon_get(load.daemon, "/v1/datasets/%s/%s", NAMES[name], query->path);
            assert_status(reply, 200);
            query->hash[name] = XXH3_64bits(reply.body.data, reply.body.size);
            reply_clear(&reply);
        }
    }
}

static void tally(Reply *reply, bool is_right, atomic_long *counter, const char *path) {
    /* Running out of memory is a 503 too, but not one that a full queue excuses. */
    if (reply->status == 503 && reply_header(reply, "Retry-After") &&
        strstr(reply->body.data, "queue"))
        load.busy++;
    else if (is_right)
        ++*counter;
    else if (load.wrong++ < 10)
        fprintf(stderr, "wrong answer to %s: %d %.200s\n", path, reply->status, reply->body.data);
    reply_clear(reply);
}

typedef struct {
    const Query *query;
    size_t name;
    char path[200];
} Choice;

/* Early queries are chosen more often, so that some answers are cached and some are not. */
static Choice choose(uint64_t *seed) {
    size_t range = 1 + below(seed, load.query_count);
    Choice choice = {&load.queries[below(seed, range)], 0, ""};
    choice.name = below(seed, 3);
    snprintf(choice.path, sizeof choice.path, "/v1/datasets/%s/%s", NAMES[choice.name],
             choice.query->path);
    return choice;
}

static void judge(const Choice *choice, Reply reply) {
    uint64_t hash = XXH3_64bits(reply.body.data, reply.body.size);
    bool is_right = choice->name == CHANGING && reply.status == 404;
    for (size_t name = 0; name < CHANGING; name++)
        is_right |= (choice->name == name || choice->name == CHANGING) && reply.status == 200 &&
                    hash == choice->query->hash[name];
    tally(&reply, is_right, &load.right, choice->path);
}

static void read_promptly(uint64_t *seed, void **connection) {
    Choice choice = choose(seed);
    judge(&choice, daemon_call(load.daemon->url, connection, &(Call){.path = choice.path}));
}

static void write_promptly(uint64_t *seed, void **connection) {
    size_t what = below(seed, 7);
    const Bytes *csv = what > 4 ? &load.gzipped[what % 2] : &load.uploads[what % 2];
    Call call = {.method = "DELETE", .path = "/v1/datasets/changing"};
    if (what)
        call = (Call){"PUT",     "/v1/datasets/changing?kind=plane&keep=id",
                      NULL,      csv->data,
                      csv->size, what == 2,
                      what == 3};
    Reply reply = daemon_call(load.daemon->url, connection, &call);
    tally(&reply, reply.status == (what ? 200 : 404) || reply.status == (what ? 201 : 204),
          &load.written, call.path);
}

static void send_slowly(int client, const char *data, size_t size) {
    size_t piece = size / 8 + 1;
    for (size_t sent = 0; sent < size; sent += piece, usleep(100000))
        raw_send(client, data + sent, size - sent < piece ? size - sent : piece);
}

static void read_slowly(uint64_t *seed, void **connection) {
    (void)connection;
    Choice choice = choose(seed);
    char request[300];
    snprintf(request, sizeof request, "GET %s HTTP/1.1\r\nHost: localhost\r\n\r\n", choice.path);
    int client = raw_open(load.daemon->port, "%s", "");
    setsockopt(client, SOL_SOCKET, SO_RCVBUF, &(int){32 << 10}, sizeof(int));
    send_slowly(client, request, strlen(request));
    usleep(500000);
    judge(&choice, raw_finish(client));
}

static int begin_upload(const char *name, size_t size) {
    return raw_open(load.daemon->port,
                    "PUT /v1/datasets/%s?kind=plane&keep=id HTTP/1.1\r\nHost: localhost\r\n"
                    "Content-Length: %zu\r\n\r\n",
                    name, size);
}

static void write_slowly(uint64_t *seed, void **connection) {
    (void)connection;
    const Bytes *csv = &load.uploads[below(seed, 2)];
    int client = begin_upload("changing", csv->size);
    send_slowly(client, csv->data, csv->size);
    Reply reply = raw_finish(client);
    tally(&reply, reply.status == 200 || reply.status == 201, &load.written, "a slow upload");
}

/* A ranking that nobody has asked for before. The client leaves, and another asks again. */
static void force_ranking(uint64_t *seed, void **connection) {
    char path[160];
    snprintf(path, sizeof path, "/v1/datasets/%s/ranking.csv?rank_bbox=" LANES_BOX "%06zu",
             NAMES[below(seed, CHANGING)], below(seed, 1000000));
    int client = raw_get(load.daemon->port, path);
    usleep((useconds_t)below(seed, 30000));
    close(client);
    Reply reply = daemon_call(load.daemon->url, connection, &(Call){.path = path});
    tally(&reply, reply.status == 200, &load.ranked, path);
}

/* If half an upload were ever stored, the answers about "a" would change. */
static void leave_early(uint64_t *seed, void **connection) {
    (void)connection;
    const Bytes *csv = &load.uploads[1];
    size_t what = below(seed, 8);
    char large[96];
    snprintf(large, sizeof large, "/v1/datasets/b/render.png?width=%zu", 1000 + below(seed, 500));
    Choice choice = choose(seed);
    int client = what ? raw_get(load.daemon->port, what == 1 ? large : choice.path)
                      : begin_upload("a", csv->size);
    if (!what)
        raw_send(client, csv->data, below(seed, csv->size));
    usleep((useconds_t)below(seed, 30000));
    struct linger reset = {.l_onoff = (int)below(seed, 2)};
    setsockopt(client, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
    close(client);
    load.left++;
}

static void *run_client(void *argument) {
    Client *client = argument;
    void *connection = NULL;
    while (clock_seconds() < load.end) {
        client->act(&client->seed, &connection);
        usleep((useconds_t)below(&client->seed, 600000));
    }
    daemon_disconnect(&connection);
    return NULL;
}

static void run_clients(void) {
    static Client clients[CLIENTS];
    load.end = clock_seconds() + load.seconds;
    for (size_t i = 0; i < CLIENTS; i++) {
        clients[i].seed = 1000003 * (i + 1);
        clients[i].act = i < 3    ? write_promptly
                         : i < 6  ? write_slowly
                         : i < 38 ? read_slowly
                         : i < 70 ? leave_early
                         : i < 74 ? force_ranking
                                  : read_promptly;
        assert_int_equal(pthread_create(&clients[i].thread, NULL, run_client, &clients[i]), 0);
    }
    for (size_t i = 0; i < CLIENTS; i++)
        pthread_join(clients[i].thread, NULL);
}

static int painters(void) {
    char pattern[64];
    snprintf(pattern, sizeof pattern, "/proc/%d/task/*/children", load.daemon->pid);
    glob_t lists;
    assert_int_equal(glob(pattern, 0, NULL, &lists), 0);
    int count = 0;
    for (size_t i = 0; i < lists.gl_pathc; i++) {
        Bytes pids = support_read_file(lists.gl_pathv[i]);
        for (size_t at = 0; at < pids.size; at++)
            count += pids.data[at] == ' ';
        bytes_clear(&pids);
    }
    globfree(&lists);
    return count;
}

/* Apart from the socket of each painter, whose number follows the figures drawn at once. */
static int descriptors(void) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd", load.daemon->pid);
    DIR *folder = opendir(path);
    assert_that(folder, "cannot list %s", path);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count - painters();
}

static void await_rest(int descriptors_before) {
    await_metric(load.daemon, "linelight_requests_in_flight", 1);
    await_metric(load.daemon, "linelight_connections", 1);
    for (const char *const *queue = LIST("small", "large", "upload", "shared"); *queue; queue++) {
        char sample[64];
        snprintf(sample, sizeof sample, "linelight_work_bytes{lane=\"%s\"}", *queue);
        await_metric(load.daemon, sample, 0);
    }
    for (int tries = 0; descriptors() > descriptors_before; usleep(10000))
        assert_that(tries++ < 500, "%d descriptors, from %d", descriptors(), descriptors_before);
}

/* Work that can never fit still runs, alone. Here the largest is a ranking. */
static long work_allowance(void) {
    Reply reply = daemon_get(load.daemon, "/v1/datasets/a");
    json_t *description = reply_json(&reply);
    json_int_t width, height;
    RankingGrid grid = {0};
    assert_int_equal(
        json_unpack(description, "{s[II] si}", "grid", &width, &height, "radius", &grid.radius), 0);
    json_decref(description);
    reply_clear(&reply);
    grid.view.width = width;
    grid.view.height = height;
    long work = strtol(load.work_mb, NULL, 10);
    long ranking = (long)(outlierness_bytes(LINES, &grid, 2) >> 20);
    return ranking > work ? ranking + work : work;
}

static void a_mixed_load_gets_right_answers_within_budget(void **state) {
    (void)state;
    load.daemon =
        daemon_start(LIST("--cache-mb", TEXT_OF(CACHE_MB), "--datasets-mb", TEXT_OF(DATASETS_MB),
                          "--work-mb", load.work_mb, "--queue-depth", "96", "--threads", "2"),
                     NULL);
    long at_start = memory_mb(load.daemon, "VmRSS:");
    upload_and_learn();
    long budget = CACHE_MB + DATASETS_MB + work_allowance();
    int before = descriptors();
    run_clients();
    await_rest(before);
    long peak = memory_mb(load.daemon, "VmHWM:");
    printf("# %g s: %ld right, %ld writes, %ld new rankings, %ld left early, %ld refused with 503, "
           "%ld wrong\n"
           "# memory: %ld MB at the start, %ld at most, for a budget of %ld; "
           "descriptors: %d, then %d\n",
           load.seconds, (long)load.right, (long)load.written, (long)load.ranked, (long)load.left,
           (long)load.busy, (long)load.wrong, at_start, peak, budget, before, descriptors());
    daemon_destroy(load.daemon);
    for (size_t name = 0; name < CHANGING; name++) {
        bytes_clear(&load.uploads[name]);
        bytes_clear(&load.gzipped[name]);
    }
    assert_int_equal(load.wrong, 0);
    assert_true(load.right && load.written && load.ranked && load.left);
    assert_true(!MEMORY_IS_PLAIN || peak <= at_start + budget);
}

int main(int argc, char **argv) {
    if (argc > 1)
        load.seconds = strtod(argv[1], NULL);
    if (argc > 2)
        load.work_mb = argv[2];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mixed_load_gets_right_answers_within_budget)};
    return cmocka_run_group_tests_name("load", tests, NULL, NULL);
}
