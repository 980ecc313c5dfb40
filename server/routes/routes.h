/* Every route of the HTTP API. docs/api.md is the reference. */
#ifndef SERVER_ROUTES_ROUTES_H
#define SERVER_ROUTES_ROUTES_H

#include "server/routes/endpoint.h"

extern const HttpRoute ROUTES[];
extern const size_t ROUTE_COUNT;

#endif
