/* The routes that change a part of a dataset. */
#ifndef SERVER_ROUTES_BATCHES_H
#define SERVER_ROUTES_BATCHES_H

#include "server/routes/endpoint.h"

bool route_add_points(HttpRequest *request, Error *error);
bool route_delete_line(HttpRequest *request, Error *error);

/* On an upload's worker: reads the body into the addition's batch, and adds it. The caller clears
 * the batch, always, and releases `*added`. That is NULL for a remote write with no point to make a
 * dataset of. */
bool route_add_batch(HttpRequest *request, const Params *params, Addition *addition,
                     const CatalogEntry **added, Error *error);

/* On an upload's worker: reads the body as a batch, adds it, and answers with the description. With
 * `replaces` the dataset starts afresh. */
bool route_answer_batch(HttpRequest *request, const Params *params, bool replaces, Error *error);

#endif
