/* What an answer of Prometheus leaves unsaid. */
#ifndef SERVER_READ_JSON_PROMETHEUS_H
#define SERVER_READ_JSON_PROMETHEUS_H

#include "server/read/state/builder.h"

/* The longest time from one sample of a series to the next that is no outage, in seconds. The
 * builder holds the series one after the other, with their times as x. */
double prometheus_longest_step(const Builder *builder);

#endif
