/* The documents from which map clients learn of a dataset's tiles: TileJSON and WMTS. */
#ifndef SERVER_ROUTES_MAPS_H
#define SERVER_ROUTES_MAPS_H

#include "server/routes/endpoint.h"

bool route_layer(HttpRequest *request, Error *error);

#endif
