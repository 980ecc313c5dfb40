/* A dataset's lines under the filter, the score and the clusters that parameters ask for. */
#ifndef SERVER_PICTURE_RANKED_H
#define SERVER_PICTURE_RANKED_H

#include "server/datasets/scores.h"
#include "server/model/grouping.h"
#include "server/params/params.h"

enum { RANKED_MOST_HANDLES = 12 };

/* It points into itself, so it must not be copied or moved while open. */
typedef struct {
    const Params *params;
    const Dataset *whole;
    /* What all else here numbers lines by: `whole`, or the subset that a filter ranks afresh. */
    const Dataset *dataset;
    const Selection *selection; /* of `dataset`, or NULL where all of it shows */
    const Scene *scene;         /* what shows */
    const Ranking *ranking;     /* by the score, with what is hidden left out */
    const Anomalies *anomalies; /* or NULL, unless params_use_anomalies */
    Attribute score;            /* under SCORE_ATTRIBUTE */
    Grouping grouping;          /* borrowed; its `of_line` is NULL without groups */
    const Clusters *clusters;   /* or NULL */
    const Names *groups;        /* the grouping's under clusters=group, else NULL */

    Bytes filter_key;
    Clusters shown_clusters;
    CacheHandle *selection_handle, *handles[RANKED_MOST_HANDLES];
    int handle_count;
} Ranked;

/* Borrows `dataset` and the bound `params` until ranked_close. On failure there is nothing to
 * close. */
bool ranked_open(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                 Error *error);

/* The same, but with only the fields up to `scene`. */
bool ranked_open_filter(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                        Error *error);

/* The same, with the groups and the clusters too, but no score. */
bool ranked_open_clusters(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                          Error *error);
void ranked_close(Ranked *ranked);

/* A place for the handle of a value that is derived from `dataset`, which ranked_close releases. */
CacheHandle **ranked_next_handle(Ranked *ranked);

/* The key of `selection`, or an empty text without one. */
const char *ranked_selection_key(const Ranked *ranked);

/* The box given as rank_bbox, or NULL for the dataset's view. */
const Box *ranked_box(const Params *params);

/* The hue of a cluster, counted from 0: the user's, or else its own. */
double ranked_hue(const Ranked *ranked, int cluster);

/* As dataset_find_line, among the lines of `dataset`. `*is_filtered_out` tells whether the cause of
 * an ERROR_NOT_FOUND is the filter. */
bool ranked_find_line(const Ranked *ranked, const char *id, uint32_t *line, bool *is_filtered_out,
                      Job *job, Error *error);

#endif
