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

#endif
