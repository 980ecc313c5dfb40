/* A live dataset's latest scores, which requests take rather than wait for newer ones. */
#ifndef SERVER_DATASETS_LAG_H
#define SERVER_DATASETS_LAG_H

#include "server/datasets/dataset.h"
#include "server/datasets/feeds.h"

/* Computes both scores of a snapshot, and keeps them as the latest. */
bool lag_score(Feeds *feeds, const Dataset *snapshot, Job *job, Error *error);

/* Keeps the scores that a plain upload has, as the first of the live record that it became. */
bool lag_start(Feeds *feeds, const Record *record, const Dataset *upload, Error *error);

/* Unless a snapshot has the scores that are wanted, lends it the latest that there are. */
bool lag_lend(Feeds *feeds, const Dataset *snapshot, bool ranking, bool anomalies, Job *job,
              Error *error);

#endif
