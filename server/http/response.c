#include "server/http/response.h"

#include "server/http/problem.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char NO_SCRIPT[] = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/* Adds nothing for a value that is NULL or empty. */
static bool add(struct MHD_Response *response, const char *name, const char *value) {
    return !value || !*value || MHD_add_response_header(response, name, value) == MHD_YES;
}

static bool add_server_timing(struct MHD_Response *response, const Exchange *exchange) {
    const Job *job = &exchange->request.job;
    Stage total = {"total", clock_seconds() - exchange->started};
    enum {
        STAGE_ROOM = 32 + sizeof ", ;dur=18446744073709551.615"
    }; /* a name, and 2^64 microseconds */
    char text[(JOB_MAX_STAGES + 1) * STAGE_ROOM] = "";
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
    char etag[128] = "";
    if (answer->tag)
        snprintf(etag, sizeof etag, "\"%s\"", answer->tag);
    return add(response, "ETag", etag) && add(response, "Cache-Control", policy);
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
                           "WWW-Authenticate, Linelight-Bbox, Linelight-Size, Linelight-Phi, "
                           "Linelight-Version, Linelight-Ranked-Version"));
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

static ssize_t read_nothing(void *context, uint64_t position, char *buffer, size_t size) {
    (void)context, (void)position, (void)buffer, (void)size;
    return MHD_CONTENT_READER_END_WITH_ERROR;
}

/* libmicrohttpd gives a 304 the length of its response, and sends no body. It leaves the length out
 * only of a response that is chunked, on which Python's client waits for chunks, or that closes the
 * connection. */
static struct MHD_Response *create_not_modified(const Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    size_t length = answer->size || !answer->tag
                        ? answer->size
                        : lengths_find(&exchange->server->lengths, exchange->host, answer->tag);
    struct MHD_Response *response = MHD_create_response_from_callback(
        length ? length : MHD_SIZE_UNKNOWN, 1, read_nothing, NULL, NULL);
    if (response && !length)
        MHD_set_response_options(response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    return response;
}

struct MHD_Response *response_build(Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    if (answer->incomplete)
        return NULL;
    if (answer->status == MHD_HTTP_OK && answer->tag)
        lengths_note(&exchange->server->lengths, exchange->host, answer->tag, answer->size);
    struct MHD_Response *response =
        answer->status == MHD_HTTP_NOT_MODIFIED
            ? create_not_modified(exchange)
            : MHD_create_response_from_buffer(answer->size, (void *)answer->data,
                                              MHD_RESPMEM_PERSISTENT);
    return kept_if(response && add_headers(response, exchange), response);
}

struct MHD_Response *response_out_of_memory(void) {
    static char body[] = "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\","
                         "\"status\":503,\"detail\":\"Out of memory.\"}\n";
    struct MHD_Response *response =
        MHD_create_response_from_buffer(sizeof body - 1, body, MHD_RESPMEM_PERSISTENT);
    return kept_if(response && add(response, "Content-Type", PROBLEM_TYPE) &&
                       add(response, "Cache-Control", "no-store") &&
                       add(response, "Retry-After", PROBLEM_RETRY_SECONDS),
                   response);
}
