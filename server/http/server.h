/* The HTTP server: event loops, workers, access rules, limits, the request log and metrics. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "server/http/options.h"

typedef struct HttpServer HttpServer;

/* Checks the options and binds the address, but answers nobody yet. A bad option gives
 * ERROR_PARAMETER. `options` is read again by http_start, and may gain its routes until then. */
HttpServer *http_open(const HttpOptions *options, Error *error);

bool http_start(HttpServer *server, Error *error);

/* "http://HOST:PORT", with the port that was bound. */
const char *http_url(const HttpServer *server);

/* Stops accepting, finishes the requests under way and frees the server. Accepts NULL. */
void http_stop(HttpServer *server);

#endif
