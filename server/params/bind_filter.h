/* Reads the times and boxes of a filter, which are written in the data's own units. */
#ifndef SERVER_PARAMS_BIND_FILTER_H
#define SERVER_PARAMS_BIND_FILTER_H

#include "server/params/params.h"

/* On a series it also frames `bbox` by the times, unless that was given. */
bool params_bind_filter(Params *params, const Summary *summary, Error *error);

/* Reads a parameter that was given as a time, where there is no dataset, into Unix seconds. */
bool params_read_time(Params *params, ParamId id, double *time, Error *error);

#endif
