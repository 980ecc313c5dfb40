/* From a request's headers to its route's handler: every refusal that needs no body. */
#ifndef SERVER_HTTP_ADMIT_H
#define SERVER_HTTP_ADMIT_H

#include "server/http/exchange.h"

/* Reads the headers. False, after answering, if it is unclear where the request ends. */
bool admit_headers(Exchange *exchange);

/* A handler: checks and routes the request, and calls the route's own. */
bool admit_request(HttpRequest *request, Error *error);

#endif
