/* Counts of lines by an attribute or by time. */
#ifndef SERVER_ROUTES_HISTOGRAM_H
#define SERVER_ROUTES_HISTOGRAM_H

#include "server/routes/endpoint.h"

bool route_write_histogram(LinesQuery *query, Result *result, Error *error);

#endif
