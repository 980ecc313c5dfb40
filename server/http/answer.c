#include "server/http/answer.h"

#include "server/http/exchange.h"
#include "server/http/request.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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
