/* The lists as CSV. */
#ifndef SERVER_LISTS_CSV_H
#define SERVER_LISTS_CSV_H

#include "server/base/bytes.h"
#include "server/datasets/dataset.h"
#include "server/params/params.h"

/* Each appends a whole table, for bound parameters. The caller clears `csv`, even on failure. */
bool csv_write_ranking(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                       Error *error);

/* The parameters have been through params_use_anomaly_score. */
bool csv_write_anomalies(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                         Error *error);

#endif
