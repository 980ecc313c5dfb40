/* Writes metrics in Prometheus's text format. */
#ifndef SERVER_HTTP_PROMETHEUS_H
#define SERVER_HTTP_PROMETHEUS_H

#include "server/base/bytes.h"

#include <stdint.h>

/* A name that ends in "_total" is a counter, and any other a gauge. */
void prometheus_metric(Bytes *text, const char *name, const char *help, uint64_t value);

/* The same for a metric with one label: its heading, then each of its samples. */
void prometheus_heading(Bytes *text, const char *name, const char *help);
void prometheus_sample(Bytes *text, const char *name, const char *label, const char *label_value,
                       uint64_t value);

#endif
