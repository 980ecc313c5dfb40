/* Answers: their bodies and headers, and the one place where an Error becomes HTTP. */
#include "server/http/exchange.h"

#include <assert.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char PROBLEM_TYPE[] = "application/problem+json";
static const char RETRY_SECONDS[] = "1";
static const char NO_SCRIPT[] = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

void answer_clear(Answer *answer) {
    if (answer->release)
        answer->release(answer->owner);
    *answer = (Answer){0};
}

void http_set_header(HttpRequest *request, const char *name, const char *value) {
    Exchange *exchange = exchange_of(request);
    Answer *answer = &exchange->answer;
    assert(answer->header_count < ANSWER_MAX_HEADERS);
    char *name_copy = exchange_copy(exchange, name), *copy = exchange_copy(exchange, value);
    if (!name_copy || !copy) {
        answer->incomplete = true;
        return;
    }
    for (char *c = copy; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = ' ';
    answer->headers[answer->header_count++] = (HttpPair){name_copy, copy};
}

bool http_send(HttpRequest *request, int status, const char *type, const void *data, size_t size,
               void (*release)(void *owner), void *owner) {
    Answer *answer = &exchange_of(request)->answer;
    assert(!answer->status);
    answer->status = status;
    answer->type = type;
    answer->data = data;
    answer->size = size;
    answer->release = release;
    answer->owner = owner;
    return true;
}

bool http_send_bytes(HttpRequest *request, int status, const char *type, Bytes *body,
                     Error *error) {
    if (body->failed) {
        bytes_clear(body);
        return error_memory(error);
    }
    http_send(request, status, type, body->data, body->size, free, body->data);
    *body = (Bytes){0};
    return true;
}

static int append_json(const char *text, size_t size, void *body) {
    return bytes_append(body, text, size) ? 0 : -1;
}

bool http_not_modified(HttpRequest *request, const char *tag, bool immutable) {
    Exchange *exchange = exchange_of(request);
    Error ignored;
    size_t length = strlen(tag);
    char *etag = http_alloc(request, length + sizeof "\"\"", &ignored);
    if (!etag) {
        exchange->answer.incomplete = true;
        return false;
    }
    etag[0] = '"';
    *stpcpy(etag + 1, tag) = '"';
    exchange->answer.etag = etag;
    exchange->answer.immutable = immutable;
    /* No tag holds a quote, so a search does the weak comparison over a list (RFC 9110 13.1.2). */
    for (size_t i = 0; i < exchange->header_count; i++) {
        const HttpPair *header = &exchange->headers[i];
        if (strcasecmp(header->name, "If-None-Match") == 0 &&
            (strstr(header->value, etag) || strcmp(header->value, "*") == 0))
            return http_send(request, MHD_HTTP_NOT_MODIFIED, NULL, NULL, 0, NULL, NULL);
    }
    return false;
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
        break;
    }
    return 500;
}

void answer_problem(Exchange *exchange, int status) {
    HttpRequest *request = &exchange->request;
    status = status ? status : status_of(exchange->error.kind);
    exchange->work = NULL;
    answer_clear(&exchange->answer);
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
        http_set_header(request, "Retry-After", RETRY_SECONDS);
}

/* Adds nothing for a value that is NULL or empty. */
static bool add(struct MHD_Response *response, const char *name, const char *value) {
    return !value || !*value || MHD_add_response_header(response, name, value) == MHD_YES;
}

static bool add_server_timing(struct MHD_Response *response, const Exchange *exchange) {
    const Job *job = &exchange->request.job;
    Stage total = {"total", clock_seconds() - exchange->started};
    char text[(JOB_MAX_STAGES + 1) * 64] = "";
    size_t size = 0;
    for (int i = 0; i <= job->stage_count; i++) {
        const Stage *stage = i < job->stage_count ? &job->stages[i] : &total;
        unsigned long long micros = (unsigned long long)(stage->seconds * 1e6);
        size += (size_t)snprintf(text + size, sizeof text - size, "%s%.32s;dur=%llu.%03llu",
                                 i ? ", " : "", stage->name, micros / 1000, micros % 1000);
    }
    return add(response, "Server-Timing", text);
}

static const char *given_header(const Answer *answer, const char *name) {
    for (int i = 0; i < answer->header_count; i++)
        if (strcasecmp(answer->headers[i].name, name) == 0)
            return answer->headers[i].value;
    return NULL;
}

static bool add_cache_headers(struct MHD_Response *response, const Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    const char *policy = given_header(answer, "Cache-Control");
    char text[256];
    if (!policy)
        policy = !answer->immutable     ? "no-cache"
                 : exchange->is_private ? "max-age=31536000, immutable"
                                        : "public, max-age=31536000, immutable";
    if (exchange->is_private) {
        snprintf(text, sizeof text, "private, %s",
                 policy + (strncmp(policy, "public, ", 8) == 0 ? 8 : 0));
        policy = text;
    }
    return add(response, "ETag", answer->etag) && add(response, "Cache-Control", policy);
}

static bool add_cors_headers(struct MHD_Response *response, const Exchange *exchange) {
    const Access *access = &exchange->server->access;
    const char *origin = exchange->allowed_origin;
    if (access->cors && !access->any_origin && !add(response, "Vary", "Origin"))
        return false;
    return !origin || (add(response, "Access-Control-Allow-Origin", origin) &&
                       add(response, "Timing-Allow-Origin", origin) &&
                       add(response, "Access-Control-Expose-Headers",
                           "ETag, Server-Timing, Retry-After, Location, Content-Disposition, "
                           "WWW-Authenticate, Linelight-Bbox, Linelight-Size, Linelight-Phi"));
}

static bool add_headers(struct MHD_Response *response, const Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    for (int i = 0; i < answer->header_count; i++)
        if (strcasecmp(answer->headers[i].name, "Cache-Control") != 0 &&
            !add(response, answer->headers[i].name, answer->headers[i].value))
            return false;
    bool is_markup = answer->type && (strstr(answer->type, "xml") || strstr(answer->type, "html"));
    bool needs_policy = is_markup && !given_header(answer, "Content-Security-Policy");
    return add(response, "Content-Type", answer->type) &&
           add(response, "X-Content-Type-Options", "nosniff") &&
           add(response, "Content-Security-Policy", needs_policy ? NO_SCRIPT : NULL) &&
           add(response, "Connection", exchange->server->draining ? "close" : NULL) &&
           add_cache_headers(response, exchange) && add_cors_headers(response, exchange) &&
           add_server_timing(response, exchange);
}

/* Returns the response if `ok`, else destroys it. */
static struct MHD_Response *kept_if(bool ok, struct MHD_Response *response) {
    if (!ok && response)
        MHD_destroy_response(response);
    return ok ? response : NULL;
}

struct MHD_Response *answer_build(Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    if (answer->incomplete)
        return NULL;
    struct MHD_Response *response =
        MHD_create_response_from_buffer(answer->size, (void *)answer->data, MHD_RESPMEM_PERSISTENT);
    return kept_if(response && add_headers(response, exchange), response);
}

struct MHD_Response *answer_out_of_memory(void) {
    static char body[] = "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\","
                         "\"status\":503,\"detail\":\"Out of memory.\"}\n";
    struct MHD_Response *response =
        MHD_create_response_from_buffer(sizeof body - 1, body, MHD_RESPMEM_PERSISTENT);
    return kept_if(response && add(response, "Content-Type", PROBLEM_TYPE) &&
                       add(response, "Cache-Control", "no-store") &&
                       add(response, "Retry-After", RETRY_SECONDS),
                   response);
}
