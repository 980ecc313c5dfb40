/* The answers about single lines: their ranks, shapes, look-alikes and clusters. */
#ifndef SERVER_ROUTES_LINES_H
#define SERVER_ROUTES_LINES_H

#include "server/routes/endpoint.h"

bool route_write_ranking(LinesQuery *query, Result *result, Error *error);
bool route_write_ranking_csv(LinesQuery *query, Result *result, Error *error);
bool route_write_anomalies(LinesQuery *query, Result *result, Error *error);
bool route_write_anomalies_csv(LinesQuery *query, Result *result, Error *error);
bool route_write_line(LinesQuery *query, Result *result, Error *error);
bool route_write_similar(LinesQuery *query, Result *result, Error *error);
bool route_write_clusters(LinesQuery *query, Result *result, Error *error);

#endif
