/* The ranking as CSV. */
#ifndef SERVER_PICTURE_RANKED_CSV_H
#define SERVER_PICTURE_RANKED_CSV_H

#include "server/base/bytes.h"
#include "server/picture/ranked.h"

/* Appends the ranking as CSV, for bound parameters of PARAMS_RANKED_LIST. The caller clears `csv`,
 * even on failure. */
bool ranked_write_csv(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                      Error *error);

#endif
