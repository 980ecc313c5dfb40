/* The routes that change a part of a dataset. */
#ifndef SERVER_ROUTES_BATCHES_H
#define SERVER_ROUTES_BATCHES_H

#include "server/routes/endpoint.h"

bool route_add_points(HttpRequest *request, Error *error);
bool route_delete_line(HttpRequest *request, Error *error);

/* On an upload's worker: reads the body as a batch for `entry`, or for a new dataset if that is
 * NULL, and sets aside the memory to add it. The caller clears `batch`, always. */
bool route_read_batch(HttpRequest *request, const ReadOptions *options, const CatalogEntry *entry,
                      Batch *batch, Error *error);

/* On an upload's worker: reads the body as a batch, adds it, and answers with the description. With
 * `replaces` the dataset starts afresh. */
bool route_answer_batch(HttpRequest *request, const Params *params, bool replaces, Error *error);

#endif
