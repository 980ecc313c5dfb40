/* What is the same on every daemon: the viewer's files and the colormaps. */
#ifndef SERVER_ROUTES_SITE_H
#define SERVER_ROUTES_SITE_H

#include "server/routes/endpoint.h"

bool route_viewer(HttpRequest *request, Error *error);
bool route_colormaps(HttpRequest *request, Error *error);

#endif
