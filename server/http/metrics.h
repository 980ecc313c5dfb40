/* Counts the finished requests of each route. */
#ifndef SERVER_HTTP_METRICS_H
#define SERVER_HTTP_METRICS_H

#include "server/http/exchange.h"

Metrics *metrics_create(const HttpOptions *options, Error *error);
void metrics_destroy(Metrics *metrics);

/* Counts a finished request. It takes no lock. */
void metrics_count(Metrics *metrics, const Exchange *exchange, double seconds);

/* Appends the counts in Prometheus's text format. */
void metrics_write(const Metrics *metrics, Bytes *text);

#endif
