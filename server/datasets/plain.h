/* Datasets that are one upload. Their lines are cached by version, which cannot go stale. */
#ifndef SERVER_DATASETS_PLAIN_H
#define SERVER_DATASETS_PLAIN_H

#include "server/datasets/dataset.h"
#include "server/datasets/registry.h"

#define PLAIN_CACHE_KIND "dataset"

/* `store` is the one that the record came from. ERROR_NOT_FOUND if the lines have gone from it. */
const Dataset *plain_open(Registry *registry, const Record *record, Store *store, Job *job,
                          Error *error);

/* As catalog_put. */
const Record *plain_put(Registry *registry, const char *name, const NameCondition *condition,
                        Content *content, bool *replaced, Job *job, Error *error);

/* Frees the memory of a version, unless some name has it. */
void plain_forget(Registry *registry, const char *version);

#endif
