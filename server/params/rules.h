/* What parameters require of each other and of the dataset. */
#ifndef SERVER_PARAMS_RULES_H
#define SERVER_PARAMS_RULES_H

#include "server/params/params.h"

/* Checks the parameters against each other. */
bool params_finish(Params *params, Error *error);

/* Makes them the parameters of one zoom level, as `z` does, and refuses what tiles cannot do. It
 * may be called again for another level, before or after params_bind. */
bool params_use_zoom(Params *params, int zoom, Error *error);

/* Makes them the parameters of a list of anomalies, which no other score can order. */
bool params_use_anomaly_score(Params *params, Error *error);

/* Sets aside an automatic phi and scale, each of which costs a pass over the whole view, where no
 * colour is wanted. */
void params_drop_surveys(Params *params);

/* Reads what is written in the data's own units. */
bool params_bind(Params *params, const Summary *summary, Error *error);

/* Refuses hues, lights and `only` that name a cluster past `count`. params_finish does so for the
 * count that was asked for, but the data may have fewer. */
bool params_check_cluster_count(const Params *params, int count, Error *error);

#endif
