/* The path of every request about a dataset's lines.
 *
 * The event loop refuses bad parameters and answers from the client's copy or the cache, all from
 * the catalog's entry alone. Anything else goes to a worker, which reads the request again: the
 * dataset may have been replaced meanwhile, and the key must be that of the lines it draws. */
#ifndef SERVER_ROUTES_ANSWER_H
#define SERVER_ROUTES_ANSWER_H

#include "server/routes/endpoint.h"

/* Reads the query as the route's endpoint says. */
bool route_params(const HttpRequest *request, Params *params, Error *error);

/* The entry that the path names. The caller releases it. */
const CatalogEntry *route_entry(const HttpRequest *request, Error *error);

/* Refuses a view that is invalid or has too many pixels, and otherwise estimates its memory. */
bool route_view_cost(const LinesQuery *query, const Service *service, uint64_t *memory,
                     Error *error);

void route_picture_headers(HttpRequest *request, const Result *result);

/* The handler of every endpoint that has `write`. */
bool route_lines(HttpRequest *request, Error *error);

#endif
