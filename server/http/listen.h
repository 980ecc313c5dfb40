/* The listening socket. */
#ifndef SERVER_HTTP_LISTEN_H
#define SERVER_HTTP_LISTEN_H

#include "engine/base/error.h"

#include <stddef.h>

/* Binds "HOST:PORT" without listening yet. Returns the socket and gives its URL, or -1. */
int listen_bind(const char *address, char *url, size_t url_size, bool *on_loopback, Error *error);

#endif
