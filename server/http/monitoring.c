#include "server/http/monitoring.h"

#include "server/http/answer.h"
#include "server/http/connections.h"
#include "server/http/log.h"
#include "server/http/metrics.h"
#include "server/http/prometheus.h"
#include "server/http/queues.h"

bool http_healthz(HttpRequest *request, Error *error) {
    (void)error;
    http_set_header(request, "Cache-Control", "no-store");
    return http_send(request, MHD_HTTP_OK, "text/plain; charset=utf-8", "ok\n", 3, NULL, NULL);
}

static void write_queues(Bytes *text, Queues *queues) {
    static const struct {
        const char *name, *help;
        size_t offset;
    } rows[] = {
        {"linelight_queue_depth", "Requests that wait for a worker.",
         offsetof(QueueStats, waiting)},
        {"linelight_queue_limit", "How many may wait.", offsetof(QueueStats, depth)},
        {"linelight_queue_refused_total", "Requests that found the queue full.",
         offsetof(QueueStats, refused)},
        {"linelight_workers", "Worker threads.", offsetof(QueueStats, workers)},
        {"linelight_workers_busy", "Workers that have a request.", offsetof(QueueStats, running)},
        {"linelight_work_bytes", "Estimated memory of running work and of large unsent answers.",
         offsetof(QueueStats, memory)},
        {"linelight_work_budget_bytes", "The lane's share of --work-mb.",
         offsetof(QueueStats, budget)},
        {"linelight_work_dropped_total", "Requests whose work was dropped as the client had left.",
         offsetof(QueueStats, dropped)},
    };
    QueueStats stats[QUEUE_COUNT];
    for (QueueId id = 0; id < QUEUE_COUNT; id++)
        stats[id] = queues_stats(queues, id);
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        prometheus_heading(text, rows[i].name, rows[i].help);
        for (QueueId id = 0; id < QUEUE_COUNT; id++)
            prometheus_sample(text, rows[i].name, "lane", stats[id].name,
                              *(const uint64_t *)((const char *)&stats[id] + rows[i].offset));
    }
}

static void write_server(Bytes *text, HttpServer *server) {
    ConnectionStats stats = connections_stats(server->connections);
    prometheus_metric(text, "linelight_requests_in_flight", "Requests under way, with this one.",
                      (uint64_t)server->in_flight);
    prometheus_metric(text, "linelight_connections", "Open connections.", stats.open);
    prometheus_metric(text, "linelight_connections_limit", "How many may be open.", stats.limit);
    prometheus_metric(text, "linelight_connections_refused_total",
                      "Connections turned away at the limit.", stats.refused);
    prometheus_metric(text, "linelight_log_lines_dropped_total",
                      "Lines of the request log that standard error did not take.",
                      server->log ? log_dropped_lines(server->log) : 0);
}

bool http_metrics(HttpRequest *request, Error *error) {
    HttpServer *server = exchange_of(request)->server;
    Bytes text = {0};
    if (server->options->write_metrics)
        server->options->write_metrics(server->options->context, &text);
    write_server(&text, server);
    write_queues(&text, server->queues);
    metrics_write(server->metrics, &text);
    http_set_header(request, "Cache-Control", "no-store");
    return http_send_bytes(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text,
                           error);
}
