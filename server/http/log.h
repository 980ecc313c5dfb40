/* The request log, on standard error. A thread of its own writes it in batches, so that a slow
 * reader of the log costs lines, which are counted, and never holds up a request. */
#ifndef SERVER_HTTP_LOG_H
#define SERVER_HTTP_LOG_H

#include "server/http/exchange.h"

Log *log_create(Error *error);

/* Writes what is left. Accepts NULL. */
void log_destroy(Log *log);

/* Adds one line of printable ASCII: time, client, method, target, status, bytes, duration and, for
 * a 5xx, the cause. It overwrites the tokens in the exchange's target. */
void log_request(Log *log, Exchange *exchange, double seconds);

uint64_t log_dropped_lines(Log *log);

#endif
