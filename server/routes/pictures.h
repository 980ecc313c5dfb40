/* The answers that come from a drawing. */
#ifndef SERVER_ROUTES_PICTURES_H
#define SERVER_ROUTES_PICTURES_H

#include "server/routes/endpoint.h"

bool route_write_picture(LinesQuery *query, Result *result, Error *error);
bool route_write_figure(LinesQuery *query, Result *result, Error *error);
bool route_write_legend_png(LinesQuery *query, Result *result, Error *error);
bool route_write_legend_json(LinesQuery *query, Result *result, Error *error);
bool route_write_distortion(LinesQuery *query, Result *result, Error *error);
bool route_write_pick(LinesQuery *query, Result *result, Error *error);

#endif
