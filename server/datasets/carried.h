/* The scores of one version of a live dataset, and how they stand in for a later version's until
 * those are known. Lines are matched by id. */
#ifndef SERVER_DATASETS_CARRIED_H
#define SERVER_DATASETS_CARRIED_H

#include "engine/anomaly/anomaly.h"
#include "server/datasets/dataset.h"

/* A copy that needs nothing of the lines that it was made from. Immutable. */
typedef struct Scores Scores;

/* `anomalies` may be NULL. */
Scores *carried_copy_scores(const Dataset *dataset, const Ranking *ranking,
                            const Anomalies *anomalies, size_t *bytes, Error *error);
void carried_destroy_scores(void *scores);

/* Has a dataset that no other thread has yet answer with these scores. A line that is newer than
 * they are is left out of the ranking, and is not judged. It leaves the dataset alone if they are
 * of its own version, or lack anomalies that are wanted. It is a prerequisite. */
bool carried_lend(const Scores *scores, const Dataset *dataset, bool wants_anomalies, Job *job,
                  Error *error);

#endif
