#include "server/http/admit.h"

#include "server/http/answer.h"
#include "server/http/body.h"
#include "server/http/form.h"
#include "server/http/problem.h"
#include "server/http/request.h"
#include "server/http/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const METHOD_NAMES[] = {
    [HTTP_GET] = "GET", [HTTP_PUT] = "PUT", [HTTP_POST] = "POST", [HTTP_DELETE] = "DELETE"};

/* Room beside the file for a form's boundaries and headers. */
enum { FORM_OVERHEAD = 64 << 10 };

/* With the longest URL, these fit in EXCHANGE_CONNECTION_BYTES, where cookies are held twice. */
enum { MOST_HEADERS = 100, MOST_HEADER_BYTES = 18 << 10 };

/* Answers with `exchange->error`, under a status that no ErrorKind stands for. */
static bool refuse(Exchange *exchange, int status) {
    problem_answer(exchange, status);
    return true;
}

static enum MHD_Result keep_header(void *context, enum MHD_ValueKind kind, const char *name,
                                   const char *value) {
    (void)kind;
    Exchange *exchange = context;
    exchange->headers[exchange->header_count++] = (HttpPair){name, value ? value : ""};
    return MHD_YES;
}

/* A worker may outlive the connection, whose memory holds the headers, if a body is cut short. */
static bool copy_headers(Exchange *exchange, Error *error) {
    for (size_t i = 0; i < exchange->header_count; i++) {
        HttpPair *header = &exchange->headers[i];
        HttpPair copy = {exchange_copy(exchange, header->name),
                         exchange_copy(exchange, header->value)};
        if (!copy.name || !copy.value)
            return error_memory(error);
        *header = copy;
    }
    return true;
}

/* Refuses whatever a proxy in front might split into requests in another way (RFC 9112 6.3). */
static bool read_framing(Exchange *exchange, Error *error) {
    int lengths = 0, hosts = 0;
    for (size_t i = 0; i < exchange->header_count; i++) {
        const char *name = exchange->headers[i].name, *value = exchange->headers[i].value;
        if (strpbrk(name, " \t"))
            return error_set(error, ERROR_PARAMETER, "The name of a header holds a space.");
        if (strcasecmp(name, "Host") == 0) {
            exchange->host = value;
            hosts++;
        } else if (strcasecmp(name, "Content-Length") == 0) {
            exchange->body_size = strtoull(value, NULL, 10);
            lengths++;
        } else if (strcasecmp(name, "Transfer-Encoding") == 0) {
            if (strcasecmp(value, "chunked") != 0)
                return error_set(error, ERROR_PARAMETER, "Transfer-Encoding can only be chunked.");
            exchange->is_chunked = true;
            lengths++;
        }
    }
    if (lengths > 1)
        return error_set(error, ERROR_PARAMETER,
                         "Send one Content-Length or one Transfer-Encoding, and not both.");
    if (hosts > 1)
        return error_set(error, ERROR_PARAMETER, "Send one Host header.");
    exchange->has_body = exchange->is_chunked || exchange->body_size;
    return true;
}

bool admit_headers(Exchange *exchange) {
    Error *error = &exchange->error;
    int count = MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, NULL, NULL);
    exchange->headers = http_alloc(&exchange->request, (size_t)count * sizeof(HttpPair), error);
    if (exchange->headers)
        MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, keep_header, exchange);
    bool ok = exchange->headers && read_framing(exchange, error) &&
              (!exchange->has_body || copy_headers(exchange, error));
    if (!ok)
        problem_answer(exchange, 0);
    else if (exchange->has_body)
        exchange->host = http_header(&exchange->request, "Host");
    return ok;
}

typedef struct {
    const HttpRoute *route; /* NULL unless the method fits too */
    unsigned methods;       /* a bit for each that the path takes, when `route` is NULL */
    size_t first;           /* the segment at which the pattern starts */
} Match;

static Match match_from(const Exchange *exchange, const Target *target, size_t first) {
    const HttpOptions *options = exchange->server->options;
    const char *method = strcmp(exchange->method, "HEAD") == 0 ? "GET" : exchange->method;
    Match match = {.first = first};
    for (size_t i = 0; i < options->route_count && !match.route; i++) {
        const HttpRoute *route = &options->routes[i];
        if (!target_matches(target, first, route->pattern))
            continue;
        match.methods |= 1U << route->method;
        if (strcmp(method, METHOD_NAMES[route->method]) == 0)
            match.route = route;
    }
    return match;
}

/* A proxy may or may not strip the public URL's path, so routes are found with it and without. */
static Match match_route(const Exchange *exchange, const Target *target) {
    const Access *access = &exchange->server->access;
    Match match = match_from(exchange, target, 0);
    if (match.methods || !access->prefix_segments ||
        target->segment_count < access->prefix_segments)
        return match;
    Target head = *target;
    head.segment_count = access->prefix_segments;
    if (!target_matches(&head, 0, access->prefix))
        return match;
    return match_from(exchange, target, access->prefix_segments);
}

/* OPTIONS, which is also a browser's preflight, or a method that the path does not take. */
static bool answer_methods(Exchange *exchange, unsigned methods) {
    HttpRequest *request = &exchange->request;
    char allow[64];
    snprintf(allow, sizeof allow, "%s%s%s%sOPTIONS", methods >> HTTP_GET & 1 ? "GET, HEAD, " : "",
             methods >> HTTP_PUT & 1 ? "PUT, " : "", methods >> HTTP_POST & 1 ? "POST, " : "",
             methods >> HTTP_DELETE & 1 ? "DELETE, " : "");
    if (strcmp(exchange->method, "OPTIONS") != 0) {
        error_set(&exchange->error, ERROR_METHOD, "This path takes %s, not %s.", allow,
                  exchange->method);
        problem_answer(exchange, 0);
    } else {
        http_send(request, MHD_HTTP_NO_CONTENT, NULL, NULL, 0, NULL, NULL);
        if (exchange->allowed_origin) {
            const char *asked = http_header(request, "Access-Control-Request-Headers");
            http_set_header(request, "Access-Control-Allow-Methods", allow);
            http_set_header(request, "Access-Control-Allow-Headers",
                            asked ? asked : "Authorization, Content-Type");
            http_set_header(request, "Access-Control-Max-Age", "7200");
        }
    }
    http_set_header(request, "Allow", allow);
    return true;
}

static bool answer_no_route(Exchange *exchange, const Target *target, Match match, Error *error) {
    if (match.methods)
        return answer_methods(exchange, match.methods);
    if (match.first != target->segment_count)
        return error_set(error, ERROR_NOT_FOUND,
                         "No route has this path. /openapi.json lists them all.");
    /* The viewer's links are relative, so its own address must end in a slash. */
    const char *location = exchange_format(exchange, "%s/%s", exchange->server->access.prefix,
                                           strchrnul(exchange->target, '?'));
    if (!location)
        return error_memory(error);
    http_set_header(&exchange->request, "Location", location);
    return http_send(&exchange->request, MHD_HTTP_PERMANENT_REDIRECT, NULL, NULL, 0, NULL, NULL);
}

static bool check_size(Exchange *exchange, bool is_form, Error *error) {
    uint64_t limit = exchange->server->options->max_body;
    exchange->body_limit = limit + (is_form ? FORM_OVERHEAD : 0);
    return exchange->body_size <= exchange->body_limit || body_too_large(exchange, error);
}

/* Readers know gzip by its first bytes, but could not see through it to the parts of a form. */
static bool check_encoding(const HttpRequest *request, bool is_form, Error *error) {
    const char *encoding = http_header(request, "Content-Encoding");
    if (!encoding || !*encoding || strcasecmp(encoding, "identity") == 0)
        return true;
    if (is_form)
        return error_set(error, ERROR_UNREADABLE,
                         "A form cannot have a Content-Encoding. Gzip the file in it instead.");
    return strcasecmp(encoding, "gzip") == 0 || strcasecmp(encoding, "x-gzip") == 0 ||
           error_set(error, ERROR_UNREADABLE, "Content-Encoding can only be gzip, not %.40s.",
                     encoding);
}

/* A request of version 2.0 would pass for an empty one of 1.0, so the type must tell them apart. */
static bool check_remote_write(const HttpRequest *request, Error *error) {
    const char *type = http_header(request, "Content-Type"),
               *encoding = http_header(request, "Content-Encoding");
    char plain[80];
    size_t size = 0;
    for (const char *c = type; c && *c && size + 1 < sizeof plain; c++)
        if (!strchr(" \t\"", *c))
            plain[size++] = *c;
    plain[size] = '\0';
    if (size && strcasecmp(plain, "application/x-protobuf") != 0 &&
        strcasecmp(plain, "application/x-protobuf;proto=prometheus.WriteRequest") != 0)
        return error_set(error, ERROR_UNREADABLE,
                         "This route takes remote write 1.0: a prometheus.WriteRequest, as "
                         "application/x-protobuf, and not %.100s.",
                         type);
    return !encoding || strcasecmp(encoding, "snappy") == 0 ||
           error_set(error, ERROR_UNREADABLE,
                     "The Content-Encoding of a remote write can only be snappy, not %.40s.",
                     encoding);
}

static bool run_route(Exchange *exchange, Error *error) {
    HttpRequest *request = &exchange->request;
    if (request->route->method != HTTP_GET && http_header(request, "Content-Range"))
        return error_set(error, ERROR_PARAMETER,
                         "An upload cannot be resumed or sent in ranges. Send the whole file, "
                         "with no Content-Range.");
    if (exchange->has_body) {
        bool is_form = form_is_multipart(http_header(request, "Content-Type"));
        if (!check_size(exchange, is_form, error))
            return false;
        if (strcmp(request->route->name, HTTP_REMOTE_WRITE) == 0
                ? !check_remote_write(request, error)
                : !check_encoding(request, is_form, error))
            return refuse(exchange, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE);
    }
    return request->route->handler(request, error);
}

static bool check_header_size(const Exchange *exchange, Error *error) {
    size_t size = 0;
    for (size_t i = 0; i < exchange->header_count; i++)
        size += strlen(exchange->headers[i].name) + strlen(exchange->headers[i].value);
    return (exchange->header_count <= MOST_HEADERS && size <= MOST_HEADER_BYTES) ||
           error_set(error, ERROR_TOO_LARGE,
                     "A request may have %d headers, of %d bytes in all. In a browser, clear this "
                     "site's cookies.",
                     MOST_HEADERS, MOST_HEADER_BYTES);
}

bool admit_request(HttpRequest *request, Error *error) {
    Exchange *exchange = exchange_of(request);
    const Access *access = &exchange->server->access;
    const char *origin = http_header(request, "Origin");
    exchange->allowed_origin = access_allowed_origin(access, origin);
    if (strlen(exchange->target) > TARGET_MAX_SIZE) {
        error_set(error, ERROR_TOO_LARGE, "The URL is longer than %d bytes.", TARGET_MAX_SIZE);
        return refuse(exchange, MHD_HTTP_URI_TOO_LONG);
    }
    if (!check_header_size(exchange, error))
        return refuse(exchange, MHD_HTTP_REQUEST_HEADER_FIELDS_TOO_LARGE);
    Target target;
    void *room = http_alloc(request, target_room(exchange->target), error);
    if (!room || !target_parse(exchange->target, room, &target, error))
        return false;
    if (target.authority)
        exchange->host = target.authority;
    Credentials credentials = {exchange->host, origin, http_header(request, "Authorization"),
                               target.token};
    if (!access_check_host(access, &credentials, error))
        return false;

    Match match = match_route(exchange, &target);
    if (!match.route)
        return answer_no_route(exchange, &target, match, error);
    request->route = match.route;
    request->query = target.query;
    request->query_count = target.query_count;
    target_capture(&target, match.first, match.route->pattern, request->captures);
    exchange->is_private = access_is_private(access, match.route);
    exchange->query_token = access_is_read_token(access, target.token) ? target.token : NULL;
    return access_check_route(access, &credentials, match.route, error) &&
           run_route(exchange, error);
}
