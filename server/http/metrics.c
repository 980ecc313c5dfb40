#include "server/http/metrics.h"

#include "server/http/prometheus.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Upper bounds, in seconds: from a cached tile to the upload of a million lines. */
static const double BOUNDS[] = {0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05,
                                0.1,    0.25,   0.5,   1,      2.5,   10,   60};

enum { BOUND_COUNT = sizeof BOUNDS / sizeof *BOUNDS, FIRST_STATUS = 200, STATUS_COUNT = 400 };

typedef struct RouteCounters {
    const char *route;
    struct RouteCounters *shared; /* the first with this name, which counts for all of them */
    atomic_uint_fast64_t bytes, nanoseconds, buckets[BOUND_COUNT + 1], statuses[STATUS_COUNT];
} RouteCounters;

struct Metrics {
    const HttpRoute *routes;
    size_t count;
    RouteCounters of_route[]; /* one for each route, and one for requests that had none */
};

Metrics *metrics_create(const HttpOptions *options, Error *error) {
    size_t count = options->route_count + 1;
    Metrics *metrics = calloc(1, sizeof *metrics + count * sizeof(RouteCounters));
    if (!metrics) {
        error_memory(error);
        return NULL;
    }
    metrics->routes = options->routes;
    metrics->count = count;
    for (size_t i = 0; i < count; i++) {
        RouteCounters *counters = &metrics->of_route[i];
        counters->route = i < options->route_count ? options->routes[i].name : "none";
        counters->shared = metrics->of_route;
        while (strcmp(counters->shared->route, counters->route) != 0)
            counters->shared++;
    }
    return metrics;
}

void metrics_destroy(Metrics *metrics) {
    free(metrics);
}

void metrics_count(Metrics *metrics, const Exchange *exchange, double seconds) {
    const HttpRoute *route = exchange->request.route;
    size_t index = route ? (size_t)(route - metrics->routes) : metrics->count - 1, bucket = 0;
    RouteCounters *counters = metrics->of_route[index].shared;
    while (bucket < BOUND_COUNT && seconds > BOUNDS[bucket])
        bucket++;
    counters->buckets[bucket]++;
    counters->nanoseconds += (uint64_t)(seconds * 1e9);
    counters->bytes += exchange->sent_size;
    counters->statuses[(unsigned)(exchange->sent_status - FIRST_STATUS) % STATUS_COUNT]++;
}

static void write_histogram(Bytes *text, const char *name, const RouteCounters *counters) {
    uint64_t count = 0;
    for (size_t i = 0; i < BOUND_COUNT; i++) {
        count += counters->buckets[i];
        bytes_format(text, "%s_bucket{route=\"%s\",le=\"%g\"} %" PRIu64 "\n", name, counters->route,
                     BOUNDS[i], count);
    }
    count += counters->buckets[BOUND_COUNT];
    bytes_format(text, "%s_bucket{route=\"%s\",le=\"+Inf\"} %" PRIu64 "\n", name, counters->route,
                 count);
    bytes_format(text, "%s_sum{route=\"%s\"} %.6f\n", name, counters->route,
                 (double)counters->nanoseconds * 1e-9);
    bytes_format(text, "%s_count{route=\"%s\"} %" PRIu64 "\n", name, counters->route, count);
}

void metrics_write(const Metrics *metrics, Bytes *text) {
    const RouteCounters *end = metrics->of_route + metrics->count;
    const char *name = "linelight_requests_total";
    prometheus_heading(text, name, "Finished requests. The code 499 means that the client left.");
    for (const RouteCounters *counters = metrics->of_route; counters < end; counters++)
        for (int i = 0; i < STATUS_COUNT; i++)
            if (counters->statuses[i])
                bytes_format(text, "%s{route=\"%s\",code=\"%d\"} %" PRIu64 "\n", name,
                             counters->route, FIRST_STATUS + i, (uint64_t)counters->statuses[i]);

    name = "linelight_response_bytes_total";
    prometheus_heading(text, name, "Bytes in the bodies of answers.");
    for (const RouteCounters *counters = metrics->of_route; counters < end; counters++)
        if (counters->nanoseconds)
            prometheus_sample(text, name, "route", counters->route, counters->bytes);

    name = "linelight_request_duration_seconds";
    bytes_format(text, "# HELP %s From the request line to the last byte sent.\n", name);
    bytes_format(text, "# TYPE %s histogram\n", name);
    for (const RouteCounters *counters = metrics->of_route; counters < end; counters++)
        if (counters->nanoseconds)
            write_histogram(text, name, counters);
}
