/* libmicrohttpd's event loops. */
#ifndef SERVER_HTTP_WIRE_H
#define SERVER_HTTP_WIRE_H

#include "server/http/state.h"

/* Starts them. They get their sockets from MHD_add_connection. */
struct MHD_Daemon *wire_start(HttpServer *server, int loops);

#endif
