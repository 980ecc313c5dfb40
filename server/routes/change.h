/* What the routes that read a body or change a dataset have in common. */
#ifndef SERVER_ROUTES_CHANGE_H
#define SERVER_ROUTES_CHANGE_H

#include "server/routes/endpoint.h"

/* The request's If-Match and the like. */
CatalogCondition route_condition(HttpRequest *request);

/* Refuses what the name, the query and the condition can, and has `work` read the body. */
bool route_defer_upload(HttpRequest *request, HttpHandler work, Error *error);

/* The memory that reading the body starts with. The reader asks for more if need be. */
uint64_t route_body_memory(const HttpRequest *request);

/* Reads the query, and binds its upload options to the request's limits and memory. */
bool route_upload_params(HttpRequest *request, Params *params, Error *error);

#endif
