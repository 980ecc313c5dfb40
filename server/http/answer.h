/* How a handler answers a request. */
#ifndef SERVER_HTTP_ANSWER_H
#define SERVER_HTTP_ANSWER_H

#include "server/base/bytes.h"
#include "server/http/http.h"

/* Adds a response header; both strings are copied. Control characters in `value` become spaces. A
 * failed allocation turns the answer into an error. The server adds Server-Timing, CORS headers,
 * X-Content-Type-Options and, unless they are given, Cache-Control (no-cache) and, for HTML, SVG
 * and XML, a Content-Security-Policy that allows no script. */
void http_set_header(HttpRequest *request, const char *name, const char *value);

/* Gives the answer an ETag (`tag`, without quotes) and a Cache-Control to match. True if the client
 * has this version or insists on another, in which case 304 or 412 is the answer and the handler is
 * done. A later call replaces what an earlier one set. */
bool http_not_modified(HttpRequest *request, const char *tag, bool immutable);

/* Answers with `data`, which is not copied. `release(owner)`, unless NULL, is called on some thread
 * when the bytes are no longer needed, whatever happens. `type` is a string literal, or NULL with
 * no body. Returns true. */
bool http_send(HttpRequest *request, int status, const char *type, const void *data, size_t size,
               void (*release)(void *owner), void *owner);

/* Answers with `body`, which it takes and leaves zeroed. Fails if `body->failed`. */
bool http_send_bytes(HttpRequest *request, int status, const char *type, Bytes *body, Error *error);

#endif
