/* The OpenAPI document: the tables of routes and of parameters, and schema/components.json. */
#ifndef SERVER_ROUTES_OPENAPI_H
#define SERVER_ROUTES_OPENAPI_H

#include "server/routes/endpoint.h"

bool route_openapi(HttpRequest *request, Error *error);

#endif
