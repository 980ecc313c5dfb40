/* The steps of an exchange that either an event loop or a worker may take. */
#ifndef SERVER_HTTP_LIFECYCLE_H
#define SERVER_HTTP_LIFECYCLE_H

#include "server/http/exchange.h"

/* Runs a handler. Afterwards there is either an answer or `work`. */
void lifecycle_run(Exchange *exchange, HttpHandler handler);

/* Ends `working`, and has the event loop send the answer. The caller must not touch it again. */
void lifecycle_hand_back(Exchange *exchange);

/* Logs and counts the request, and destroys the exchange. */
void lifecycle_finish(Exchange *exchange);

#endif
