/* Conditional requests (RFC 9110, section 13). */
#ifndef SERVER_HTTP_CONDITIONS_H
#define SERVER_HTTP_CONDITIONS_H

#include "server/http/http.h"

/* What the target of a request is now. */
typedef struct {
    const char *tag;  /* its ETag without quotes, or NULL */
    int64_t modified; /* in Unix seconds, or 0 where that is not known */
} HttpState;

/* Fails with ERROR_PRECONDITION unless If-Match, If-Unmodified-Since and If-None-Match all allow
 * a change. `state` is NULL for a target that does not exist. It neither waits nor allocates. */
bool http_may_change(const HttpRequest *request, const HttpState *state, Error *error);

/* The same for a read, which If-None-Match does not refuse. */
bool http_may_read(const HttpRequest *request, const HttpState *state, Error *error);

/* Whether If-None-Match names this state. */
bool http_client_has(const HttpRequest *request, const HttpState *state);

#endif
