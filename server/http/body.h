/* Carries a body from the event loop to the worker that reads it. While the pipe is full the
 * connection is suspended, so TCP holds the client back. */
#ifndef SERVER_HTTP_BODY_H
#define SERVER_HTTP_BODY_H

#include "server/http/exchange.h"

/* Makes the pipe. */
bool body_open(Exchange *exchange, Error *error);

/* Fills `error` and returns false. */
bool body_too_large(const Exchange *exchange, Error *error);

/* Takes as much as there is room for, and returns how much. Called with the lock held. */
size_t body_offer(Exchange *exchange, const char *data, size_t size);

/* A Source's `read`, whose context is an Exchange. It gives the file, if the body is a form. */
ssize_t body_read(void *context, void *buffer, size_t size, Error *error);

#endif
