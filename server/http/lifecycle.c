#include "server/http/lifecycle.h"

#include "server/http/conditions.h"
#include "server/http/log.h"
#include "server/http/metrics.h"
#include "server/http/problem.h"

/* Conditions hold for every read, whether or not its answer has an ETag. */
static bool check_read(Exchange *exchange) {
    const HttpRequest *request = &exchange->request;
    Answer *answer = &exchange->answer;
    bool is_read = request->route && request->route->method == HTTP_GET &&
                   (answer->status == MHD_HTTP_OK || answer->status == MHD_HTTP_NOT_MODIFIED);
    if (!is_read || answer->incomplete)
        return true;
    HttpState state = {.tag = answer->tag};
    if (!http_may_read(request, &state, &exchange->error))
        return false;
    if (http_client_has(request, &state))
        answer->status = MHD_HTTP_NOT_MODIFIED;
    return true;
}

void lifecycle_run(Exchange *exchange, HttpHandler handler) {
    exchange->work = NULL;
    bool ok = handler(&exchange->request, &exchange->error);
    if (ok && !exchange->work && !exchange->answer.status)
        ok = error_set(&exchange->error, ERROR_INTERNAL, "The route gave no answer.");
    if (ok && check_read(exchange))
        return;
    if (exchange->error.kind == ERROR_DEFERRED && exchange->request.job.prerequisites) {
        exchange_clear_answer(exchange);
        exchange->error.kind = ERROR_NONE;
        exchange->work = handler;
        return;
    }
    if (exchange->error.kind == ERROR_CANCELLED && exchange->server->aborting)
        error_set(&exchange->error, ERROR_BUSY, "The daemon is stopping. Try again.");
    problem_answer(exchange, 0);
}

void lifecycle_finish(Exchange *exchange) {
    const HttpServer *server = exchange->server;
    double seconds = clock_seconds() - exchange->started;
    metrics_count(server->metrics, exchange, seconds);
    if (server->log)
        log_request(server->log, exchange, seconds);
    exchange_destroy(exchange);
}

void lifecycle_hand_back(Exchange *exchange) {
    pthread_mutex_lock(&exchange->lock);
    struct MHD_Connection *suspended = exchange->suspended ? exchange->connection : NULL;
    bool gone = exchange->gone;
    exchange->working = exchange->suspended = false;
    pthread_mutex_unlock(&exchange->lock);
    if (gone)
        lifecycle_finish(exchange);
    else if (suspended)
        MHD_resume_connection(suspended);
}
