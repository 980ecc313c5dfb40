/* The anomalies as Prometheus text, for alert rules. docs/prometheus.md lists the metrics. */
#ifndef SERVER_ROUTES_ANOMALY_METRICS_H
#define SERVER_ROUTES_ANOMALY_METRICS_H

#include "server/routes/endpoint.h"

/* The text names the dataset, which a result's key does not, so the cache must not keep it. */
bool route_write_anomaly_metrics(LinesQuery *query, Result *result, Error *error);

#endif
