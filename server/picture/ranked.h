/* A dataset's lines in the order of their ranks. */
#ifndef SERVER_PICTURE_RANKED_H
#define SERVER_PICTURE_RANKED_H

#include "server/datasets/dataset.h"
#include "server/params/params.h"

/* Appends the ranking as CSV, for bound parameters of PARAMS_RANKED_LIST. An id that a spreadsheet
 * would run as a formula gets an apostrophe in front. The caller clears `csv`, even on failure. */
bool ranked_write_csv(Dataset *dataset, const Params *params, Bytes *csv, Job *job, Error *error);

#endif
