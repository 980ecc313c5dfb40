#include "server/http/metrics.h"

#include "server/http/connections.h"
#include "server/http/lanes.h"
#include "server/http/log.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Upper bounds, in seconds: from a cached tile to the upload of a million lines. */
static const double BOUNDS[] = {0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05,
                                0.1,    0.25,   0.5,   1,      2.5,   10,   60};

enum { BOUND_COUNT = sizeof BOUNDS / sizeof *BOUNDS, FIRST_STATUS = 200, STATUS_COUNT = 400 };

typedef struct Tally {
    const char *route;
    struct Tally *shared; /* the first tally with this name, which counts for all of them */
    atomic_uint_fast64_t bytes, nanoseconds, buckets[BOUND_COUNT + 1], statuses[STATUS_COUNT];
} Tally;

struct Metrics {
    const HttpRoute *routes;
    size_t count;
    Tally tallies[]; /* one for each route, and one for requests that had none */
};

Metrics *metrics_create(const HttpOptions *options, Error *error) {
    size_t count = options->route_count + 1;
    Metrics *metrics = calloc(1, sizeof *metrics + count * sizeof(Tally));
    if (!metrics) {
        error_memory(error);
        return NULL;
    }
    metrics->routes = options->routes;
    metrics->count = count;
    for (size_t i = 0; i < count; i++) {
        Tally *tally = &metrics->tallies[i];
        tally->route = i < options->route_count ? options->routes[i].name : "none";
        tally->shared = metrics->tallies;
        while (strcmp(tally->shared->route, tally->route) != 0)
            tally->shared++;
    }
    return metrics;
}

void metrics_destroy(Metrics *metrics) {
    free(metrics);
}

void metrics_count(Metrics *metrics, const Exchange *exchange, double seconds) {
    const HttpRoute *route = exchange->request.route;
    size_t index = route ? (size_t)(route - metrics->routes) : metrics->count - 1, bucket = 0;
    Tally *tally = metrics->tallies[index].shared;
    while (bucket < BOUND_COUNT && seconds > BOUNDS[bucket])
        bucket++;
    tally->buckets[bucket]++;
    tally->nanoseconds += (uint64_t)(seconds * 1e9);
    tally->bytes += exchange->sent_size;
    tally->statuses[(unsigned)(exchange->sent_status - FIRST_STATUS) % STATUS_COUNT]++;
}

void http_write_heading(Bytes *text, const char *name, const char *help) {
    const char *suffix = strrchr(name, '_');
    bytes_format(text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
                 suffix && strcmp(suffix, "_total") == 0 ? "counter" : "gauge");
}

void http_write_sample(Bytes *text, const char *name, const char *label, const char *label_value,
                       uint64_t value) {
    bytes_format(text, "%s{%s=\"%s\"} %" PRIu64 "\n", name, label, label_value, value);
}

void http_write_metric(Bytes *text, const char *name, const char *help, uint64_t value) {
    http_write_heading(text, name, help);
    bytes_format(text, "%s %" PRIu64 "\n", name, value);
}

static void write_histogram(Bytes *text, const char *name, const Tally *tally) {
    uint64_t count = 0;
    for (size_t i = 0; i < BOUND_COUNT; i++) {
        count += tally->buckets[i];
        bytes_format(text, "%s_bucket{route=\"%s\",le=\"%g\"} %" PRIu64 "\n", name, tally->route,
                     BOUNDS[i], count);
    }
    count += tally->buckets[BOUND_COUNT];
    bytes_format(text, "%s_bucket{route=\"%s\",le=\"+Inf\"} %" PRIu64 "\n", name, tally->route,
                 count);
    bytes_format(text, "%s_sum{route=\"%s\"} %.6f\n", name, tally->route,
                 (double)tally->nanoseconds * 1e-9);
    bytes_format(text, "%s_count{route=\"%s\"} %" PRIu64 "\n", name, tally->route, count);
}

static void write_requests(Bytes *text, const Metrics *metrics) {
    const Tally *end = metrics->tallies + metrics->count;
    const char *name = "linelight_requests_total";
    http_write_heading(text, name, "Finished requests. The code 499 means that the client left.");
    for (const Tally *tally = metrics->tallies; tally < end; tally++)
        for (int i = 0; i < STATUS_COUNT; i++)
            if (tally->statuses[i])
                bytes_format(text, "%s{route=\"%s\",code=\"%d\"} %" PRIu64 "\n", name, tally->route,
                             FIRST_STATUS + i, (uint64_t)tally->statuses[i]);

    name = "linelight_response_bytes_total";
    http_write_heading(text, name, "Bytes in the bodies of answers.");
    for (const Tally *tally = metrics->tallies; tally < end; tally++)
        if (tally->nanoseconds)
            http_write_sample(text, name, "route", tally->route, tally->bytes);

    name = "linelight_request_duration_seconds";
    bytes_format(text, "# HELP %s From the request line to the last byte sent.\n", name);
    bytes_format(text, "# TYPE %s histogram\n", name);
    for (const Tally *tally = metrics->tallies; tally < end; tally++)
        if (tally->nanoseconds)
            write_histogram(text, name, tally);
}

static void write_lanes(Bytes *text, Lanes *lanes) {
    static const struct {
        const char *name, *help;
        size_t offset;
    } rows[] = {
        {"linelight_queue_depth", "Requests that wait for a worker.", offsetof(LaneStats, waiting)},
        {"linelight_queue_limit", "How many may wait.", offsetof(LaneStats, depth)},
        {"linelight_queue_refused_total", "Requests that found the queue full.",
         offsetof(LaneStats, refused)},
        {"linelight_workers", "Worker threads.", offsetof(LaneStats, workers)},
        {"linelight_workers_busy", "Workers that have a request.", offsetof(LaneStats, running)},
        {"linelight_work_bytes", "Estimated memory of running work and of large unsent answers.",
         offsetof(LaneStats, memory)},
        {"linelight_work_budget_bytes", "The lane's share of --work-mb.",
         offsetof(LaneStats, budget)},
        {"linelight_work_dropped_total", "Requests whose work was dropped as the client had left.",
         offsetof(LaneStats, dropped)},
    };
    LaneStats stats[LANE_COUNT];
    for (Lane lane = 0; lane < LANE_COUNT; lane++)
        stats[lane] = lanes_stats(lanes, lane);
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        http_write_heading(text, rows[i].name, rows[i].help);
        for (Lane lane = 0; lane < LANE_COUNT; lane++)
            http_write_sample(text, rows[i].name, "lane", stats[lane].name,
                              *(const uint64_t *)((const char *)&stats[lane] + rows[i].offset));
    }
}

static void write_server(Bytes *text, HttpServer *server) {
    ConnectionStats stats = connections_stats(server->connections);
    http_write_metric(text, "linelight_requests_in_flight", "Requests under way, with this one.",
                      (uint64_t)server->in_flight);
    http_write_metric(text, "linelight_connections", "Open connections.", stats.open);
    http_write_metric(text, "linelight_connections_limit", "How many may be open.", stats.limit);
    http_write_metric(text, "linelight_connections_refused_total",
                      "Connections turned away at the limit.", stats.refused);
    http_write_metric(text, "linelight_log_lines_dropped_total",
                      "Lines of the request log that standard error did not take.",
                      server->log ? log_dropped_lines(server->log) : 0);
}

bool http_metrics(HttpRequest *request, Error *error) {
    HttpServer *server = exchange_of(request)->server;
    Bytes text = {0};
    if (server->options->write_metrics)
        server->options->write_metrics(server->options->context, &text);
    write_server(&text, server);
    write_lanes(&text, server->lanes);
    write_requests(&text, server->metrics);
    http_set_header(request, "Cache-Control", "no-store");
    return http_send_bytes(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text,
                           error);
}
