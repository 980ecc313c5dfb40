/* Finds lines by id, through an index that is built on first use. */
#ifndef SERVER_DATASETS_IDS_H
#define SERVER_DATASETS_IDS_H

#include "server/datasets/dataset.h"

/* The line with this id, or ERROR_NOT_FOUND. */
bool dataset_find_line(const Dataset *dataset, const char *id, uint32_t *line, Job *job,
                       Error *error);

#endif
