/* A dataset's lines under the ranking and the clusters that parameters ask for. */
#ifndef SERVER_PICTURE_RANKED_H
#define SERVER_PICTURE_RANKED_H

#include "server/datasets/dataset.h"
#include "server/params/params.h"

typedef struct {
    const Dataset *dataset;
    const Params *params;
    const Ranking *ranking;
    const Clusters *clusters; /* or NULL */
    const Names *groups;      /* the dataset's under clusters=group, else NULL */
    CacheHandle *ranking_handle, *clusters_handle;
} Ranked;

/* Borrows `dataset` and the bound `params` until ranked_close. On failure there is nothing to
 * close. */
bool ranked_open(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                 Error *error);
void ranked_close(Ranked *ranked);

/* The box given as rank_bbox, or NULL for the dataset's view. */
const Box *ranked_box(const Params *params);

/* The hue of a cluster, counted from 0: the user's, or else its own. */
double ranked_hue(const Ranked *ranked, int cluster);

typedef struct {
    const char *id;
    uint32_t rank, neighbors, points;
    double position, outlierness;
    int cluster; /* from 1, or 0 without clusters */
} RankedRow;

RankedRow ranked_row(const Ranked *ranked, uint32_t line);

/* How many lines `offset` and `limit` leave. `usual` is the limit where none is given. */
uint32_t ranked_page_size(const Ranked *ranked, uint32_t usual);

/* The line at `index` of that page, in the order asked for. */
uint32_t ranked_page_line(const Ranked *ranked, uint32_t index);

/* Appends the ranking as CSV, for bound parameters of PARAMS_RANKED_LIST. An id that a spreadsheet
 * would run as a formula gets an apostrophe in front. The caller clears `csv`, even on failure. */
bool ranked_write_csv(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                      Error *error);

#endif
