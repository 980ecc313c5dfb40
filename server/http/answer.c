#include "server/http/answer.h"

#include "server/http/conditions.h"
#include "server/http/exchange.h"

#include <assert.h>
#include <stdlib.h>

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

bool http_not_modified(HttpRequest *request, const char *tag, bool immutable) {
    Exchange *exchange = exchange_of(request);
    Error ignored;
    exchange->answer.tag = exchange_copy(exchange, tag);
    exchange->answer.incomplete |= !exchange->answer.tag;
    exchange->answer.immutable = immutable;
    /* A failed If-Match comes first, and lifecycle_run puts its 412 in place of this answer. */
    HttpState state = {.tag = tag};
    return (!http_may_read(request, &state, &ignored) || http_client_has(request, &state)) &&
           http_send(request, MHD_HTTP_NOT_MODIFIED, NULL, NULL, 0, NULL, NULL);
}
