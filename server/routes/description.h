/* A dataset's description, and the routes that only read those. */
#ifndef SERVER_ROUTES_DESCRIPTION_H
#define SERVER_ROUTES_DESCRIPTION_H

#include "server/routes/endpoint.h"

bool route_list(HttpRequest *request, Error *error);
bool route_describe(HttpRequest *request, Error *error);

/* Answers a change with the entry's description, and with `batch`, whose reference it takes, unless
 * that is NULL. The change is stored, so with no memory for a description the answer is still no
 * error. */
bool route_send_change(HttpRequest *request, const CatalogEntry *entry, bool existed,
                       json_t *batch);

#endif
