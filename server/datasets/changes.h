/* The changes that a live dataset takes: a batch, the removal of a line, and a merge. */
#ifndef SERVER_DATASETS_CHANGES_H
#define SERVER_DATASETS_CHANGES_H

#include "server/datasets/feeds.h"
#include "server/live/append.h"

typedef struct {
    Batch *batch;  /* its rows are used up */
    double retain; /* 0 to keep the dataset's */
    bool replaces; /* whatever the name stands for */
    /* What came of it. */
    bool existed;
    Appended appended;
} Addition;

/* As catalog_add and catalog_remove_line. */
const Record *changes_add(Feeds *feeds, const char *name, const NameCondition *condition,
                          Addition *addition, Job *job, Error *error);
bool changes_remove_line(Feeds *feeds, const char *name, const NameCondition *condition,
                         const char *id, Job *job, Error *error);

/* Merges some of the dataset's segments, if any are worth it. Batches wait only while it writes. */
bool changes_merge(Feeds *feeds, const char *name, Job *job, Error *error);

#endif
