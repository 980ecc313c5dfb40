#include "server/http/problem.h"

#include "server/http/answer.h"

#include <jansson.h>

static int append_json(const char *text, size_t size, void *body) {
    return bytes_append(body, text, size) ? 0 : -1;
}

static int status_of(ErrorKind kind) {
    switch (kind) {
    case ERROR_PARAMETER:
        return 400;
    case ERROR_UNAUTHORIZED:
        return 401;
    case ERROR_FORBIDDEN:
        return 403;
    case ERROR_NOT_FOUND:
        return 404;
    case ERROR_METHOD:
        return 405;
    case ERROR_PRECONDITION:
        return 412;
    case ERROR_TOO_LARGE:
        return 413;
    case ERROR_UNREADABLE:
        return 422;
    case ERROR_BUSY:
    case ERROR_MEMORY:
    case ERROR_CANCELLED:
        return 503;
    case ERROR_NONE:
    case ERROR_STORAGE:
    case ERROR_DAMAGED:
    case ERROR_INTERNAL:
    case ERROR_DEFERRED:
        break;
    }
    return 500;
}

void problem_answer(Exchange *exchange, int status) {
    HttpRequest *request = &exchange->request;
    status = status ? status : status_of(exchange->error.kind);
    exchange->work = NULL;
    exchange_clear_answer(exchange);
    json_t *problem = json_pack("{s:s, s:s, s:i, s:s}", "type", "about:blank", "title",
                                MHD_get_reason_phrase_for((unsigned)status), "status", status,
                                "detail", exchange->error.message);
    Bytes body = {0};
    if (!problem || json_dump_callback(problem, append_json, &body, JSON_COMPACT) != 0)
        body.failed = true;
    json_decref(problem);
    bytes_text(&body, "\n");
    if (!http_send_bytes(request, status, PROBLEM_TYPE, &body, &exchange->error)) {
        exchange->answer.status = MHD_HTTP_SERVICE_UNAVAILABLE;
        exchange->answer.incomplete = true;
    }
    http_set_header(request, "Cache-Control", "no-store");
    if (status == MHD_HTTP_UNAUTHORIZED)
        http_set_header(request, "WWW-Authenticate", "Bearer realm=\"linelight\"");
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE)
        http_set_header(request, "Retry-After", PROBLEM_RETRY_SECONDS);
}
