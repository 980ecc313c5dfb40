/* Memory for an upload, whose need shows only as it is read. Call these on its worker. Each waits
 * until the budget has `memory` bytes in all for the request, and fails with ERROR_CANCELLED. */
#ifndef SERVER_HTTP_RESERVE_H
#define SERVER_HTTP_RESERVE_H

#include "server/http/http.h"

/* While the body is being read. */
bool http_reserve_to_read(HttpRequest *request, uint64_t memory, Error *error);

/* For the work after that. */
bool http_reserve_to_compute(HttpRequest *request, uint64_t memory, Error *error);

#endif
