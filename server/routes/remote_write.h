/* Prometheus remote write 1.0: each request is a batch. */
#ifndef SERVER_ROUTES_REMOTE_WRITE_H
#define SERVER_ROUTES_REMOTE_WRITE_H

#include "server/routes/endpoint.h"

/* Its row is named HTTP_REMOTE_WRITE, so the body's type and encoding have been checked. */
bool route_remote_write(HttpRequest *request, Error *error);

#endif
