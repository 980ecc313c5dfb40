#include "tests/daemon/rig.h"

#include "server/cache/prerequisite.h"
#include "server/http/answer.h"
#include "server/http/monitoring.h"
#include "server/http/request.h"
#include "server/http/reserve.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const char TEXT[] = "text/plain";

static const char *query_value(const HttpRequest *request, const char *name) {
    for (size_t i = 0; i < request->query_count; i++)
        if (strcmp(request->query[i].name, name) == 0)
            return request->query[i].value;
    return NULL;
}

static long number(const char *text) {
    return text ? strtol(text, NULL, 10) : 0;
}

static uint64_t megabytes(const char *text) {
    return (uint64_t)number(text) << 20;
}

static void repay(void *rig) {
    ((Rig *)rig)->owed--;
}

static bool echo(HttpRequest *request, Error *error) {
    Bytes text = {0};
    bytes_format(&text, "%s\n%s\n%s\n", http_base_url(request), request->captures[0],
                 request->captures[1]);
    for (size_t i = 0; i < request->query_count; i++)
        bytes_format(&text, "%s=%s\n", request->query[i].name, request->query[i].value);
    http_set_header(request, "Echo", request->captures[0]);
    return http_send_bytes(request, 200, "image/svg+xml", &text, error);
}

static bool tagged(HttpRequest *request, Error *error) {
    (void)error;
    if (http_not_modified(request, "abc", query_value(request, "immutable")))
        return true;
    ((Rig *)request->context)->owed++;
    return http_send(request, 200, TEXT, "tagged", 6, repay, request->context);
}

static bool failing(HttpRequest *request, Error *error) {
    http_set_header(request, "Echo", "for the answer that was not given");
    http_not_modified(request, "abc", true);
    return error_set(error, (ErrorKind)number(request->captures[0]), "It \"failed\".\n");
}

static bool pass_gate(HttpRequest *request, Error *error) {
    Rig *rig = request->context;
    while (!rig->gate_is_open) {
        if (request->job.cancelled(request->job.context)) {
            rig->cancelled++;
            return error_set(error, ERROR_CANCELLED, "The work was cancelled.");
        }
        poll(NULL, 0, 2);
    }
    return true;
}

static bool work(HttpRequest *request, Error *error) {
    ((Rig *)request->context)->started++;
    if (!query_value(request, "now") && !pass_gate(request, error))
        return false;
    size_t size = (size_t)number(query_value(request, "size"));
    char *body = calloc(size + 1, 1);
    return body ? http_send(request, 200, TEXT, body, size, free, body) : error_memory(error);
}

static bool defer_again(HttpRequest *request, Error *error) {
    (void)error;
    return http_defer(request, QUEUE_LARGE, 0, work);
}

static bool defer_work(HttpRequest *request, Error *error) {
    (void)error;
    return http_defer(request, (QueueId)number(request->captures[0]),
                      megabytes(request->captures[1]),
                      query_value(request, "again") ? defer_again : work);
}

static void *make_at_once(void *argument, size_t *bytes, Error *error) {
    (void)argument;
    void *value = malloc(*bytes = 1);
    if (!value)
        error_memory(error);
    return value;
}

static bool need(HttpRequest *request, const char *key, void *(*make)(void *, size_t *, Error *),
                 uint64_t memory, Error *error) {
    MemoRequest wanted = {"rig", key, strlen(key), make, request, free};
    CacheHandle *handle;
    const void *value = prerequisite_acquire(((Rig *)request->context)->cache, &wanted, memory,
                                             &handle, &request->job, error);
    cache_release(handle);
    return value;
}

static void *make_slowly(void *argument, size_t *bytes, Error *error) {
    HttpRequest *request = argument;
    const char *inner = query_value(request, "inner");
    if (inner && !need(request, "inner", make_at_once, megabytes(inner), error))
        return NULL;
    ((Rig *)request->context)->started++;
    if (!query_value(request, "now") && !pass_gate(request, error))
        return NULL;
    if (!query_value(request, "fail"))
        return make_at_once(NULL, bytes, error);
    error_set(error, ERROR_UNREADABLE, "It cannot be made.");
    return NULL;
}

static bool need_both(HttpRequest *request, Error *error) {
    char key[64];
    snprintf(key, sizeof key, "%s/%s", request->captures[0], request->captures[1]);
    return need(request, request->captures[0], make_at_once, 0, error) &&
           need(request, key, make_slowly, megabytes(request->captures[2]), error) &&
           http_send(request, 200, TEXT, "made", 4, NULL, NULL);
}

static bool defer_need(HttpRequest *request, Error *error) {
    (void)error;
    return http_defer(request, QUEUE_SMALL, 0, need_both);
}

const char *rig_sum(const void *data, size_t size) {
    static char text[64];
    snprintf(text, sizeof text, "%zu %lx", size, crc32_z(0, data, size));
    return text;
}

static bool sum(HttpRequest *request, Error *error) {
    Rig *rig = request->context;
    if (!http_reserve_to_read(request, megabytes(query_value(request, "grow")), error))
        return false;
    rig->started++;
    if (query_value(request, "wait") && !pass_gate(request, error))
        return false;
    Source body = http_body(request);
    unsigned char buffer[10007];
    size_t size = 0;
    uLong hash = 0;
    for (ssize_t got; (got = body.read(body.context, buffer, sizeof buffer, error));) {
        rig->broken_bodies += got < 0;
        if (got < 0)
            return false;
        if (query_value(request, "fail"))
            return error_set(error, ERROR_UNREADABLE, "Row 2 is bad.");
        size += (size_t)got;
        hash = crc32_z(hash, buffer, (size_t)got);
    }
    rig->whole_bodies++;
    Bytes text = {0};
    bytes_format(&text, "%zu %lx", size, hash);
    return http_send_bytes(request, 200, TEXT, &text, error);
}

static bool defer_sum(HttpRequest *request, Error *error) {
    (void)error;
    return http_defer(request, QUEUE_UPLOAD, 0, sum);
}

static const HttpRoute RIG_ROUTES[] = {
    {HTTP_GET, "/", "root", http_healthz, NULL},
    {HTTP_GET, "/metrics", "metrics", http_metrics, NULL},
    {HTTP_GET, "/echo/{a}/{b}.png", "echo", echo, NULL},
    {HTTP_GET, "/tagged", "tagged", tagged, NULL},
    {HTTP_DELETE, "/tagged", "tagged", tagged, NULL},
    {HTTP_GET, "/fail/{kind}", "fail", failing, NULL},
    {HTTP_GET, "/work/{queue}/{mb}", "work", defer_work, NULL},
    {HTTP_GET, "/need/{set}/{key}/{mb}", "need", defer_need, NULL},
    {HTTP_PUT, "/sum", "sum", defer_sum, NULL},
};

int rig_setup(void **state) {
    Rig *rig = *state = support_alloc(1, sizeof *rig);
    rig->client = daemon_create();
    rig->cache_bytes = 1 << 20;
    rig->options = (HttpOptions){
        .routes = RIG_ROUTES,
        .route_count = sizeof RIG_ROUTES / sizeof *RIG_ROUTES,
        .context = rig,
        .listen = "127.0.0.1:0",
        .max_connections = 600,
        .queue_depth = 1024,
        .idle_seconds = 100,
        .drain_seconds = 100,
        .min_rate = 1024,
        .max_body = 1 << 30,
        .work_memory = 800 << 20,
    };
    return 0;
}

Rig *rig_start(void **state) {
    Rig *rig = *state;
    Error error;
    assert_ok(rig->options.pool = pool_create(2, &error), error);
    assert_ok(rig->cache = cache_create(rig->cache_bytes, &error), error);
    assert_ok(rig->server = http_open(&rig->options, &error), error);
    assert_ok(http_start(rig->server, &error), error);
    snprintf(rig->client->url, sizeof rig->client->url, "%s", http_url(rig->server));
    rig->port = (int)number(strrchr(rig->client->url, ':') + 1);
    return rig;
}

int rig_teardown(void **state) {
    Rig *rig = *state;
    rig_open_gate(rig);
    daemon_destroy(rig->client);
    rig->options.drain_seconds = 0;
    http_stop(rig->server);
    cache_destroy(rig->cache);
    pool_destroy(rig->options.pool);
    int owed = rig->owed;
    free(rig);
    return owed;
}

void rig_open_gate(Rig *rig) {
    rig->gate_is_open = true;
}

void rig_await(const atomic_int *counter, int value) {
    for (int i = 0; *counter != value; i++) {
        assert_that(i < 30000, "a counter stays at %d, not %d", *counter, value);
        poll(NULL, 0, 2);
    }
}

int main(void) {
    return run_target_tests() | run_form_tests() | run_wire_tests() | run_body_tests() |
           run_queue_tests() | run_shared_job_tests() | run_fault_tests();
}
