/* Who may do what: tokens, Host and Origin, --read-only, CORS and the public URL. */
#ifndef SERVER_HTTP_ACCESS_H
#define SERVER_HTTP_ACCESS_H

#include "server/http/options.h"

enum { ACCESS_MAX_HOST = 262, ACCESS_MAX_URL = 512 };

typedef struct {
    const char *token, *read_token, *cors; /* or NULL */
    bool any_origin, read_only, on_loopback;
    const char *listen_host;         /* points at HOST:PORT */
    char public_url[ACCESS_MAX_URL]; /* with no final slash; empty if there is none */
    const char *public_host;         /* these two point into it */
    const char *prefix;              /* "" or "/some/path" */
    size_t prefix_segments;
} Access;

/* What a request says of itself. Each may be NULL. */
typedef struct {
    const char *host, *origin, *authorization, *query_token;
} Credentials;

/* Checks the options, which must outlive `access`, and refuses those that would be unsafe. */
bool access_init(Access *access, const HttpOptions *options, bool on_loopback, Error *error);

/* Refuses a Host that is malformed, or that a page on another site could have pointed here. */
bool access_check_host(const Access *access, const Credentials *credentials, Error *error);

bool access_check_route(const Access *access, const Credentials *credentials,
                        const HttpRoute *route, Error *error);

/* Whether the route needs a token, so that no shared cache may keep its answers. */
bool access_is_private(const Access *access, const HttpRoute *route);

/* Whether `text`, which may be NULL, is the read token. */
bool access_is_read_token(const Access *access, const char *text);

/* The value of Access-Control-Allow-Origin for this Origin header or its absence, or NULL. */
const char *access_allowed_origin(const Access *access, const char *origin);

#endif
