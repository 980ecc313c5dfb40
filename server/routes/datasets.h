/* Storing and deleting whole datasets, and drawing one that is not stored. */
#ifndef SERVER_ROUTES_DATASETS_H
#define SERVER_ROUTES_DATASETS_H

#include "server/routes/endpoint.h"

bool route_put(HttpRequest *request, Error *error);
bool route_delete(HttpRequest *request, Error *error);
bool route_render_upload(HttpRequest *request, Error *error);

#endif
