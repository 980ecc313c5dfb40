/* The chores of live datasets, each on a thread of its own at a low priority: merging their
 * segments, and bringing their scores up to date. */
#ifndef SERVER_DATASETS_UPKEEP_H
#define SERVER_DATASETS_UPKEEP_H

#include "server/datasets/feeds.h"

enum { UPKEEP_DEFAULT_SHARE = 25 };

typedef struct Upkeep Upkeep;

/* Scoring spreads over `threads` threads, as pool_create takes them, for at most `share` percent of
 * the time. */
Upkeep *upkeep_start(Feeds *feeds, int threads, int share, Error *error);

/* Closes the feeds, and cancels the chores under way. */
void upkeep_stop(Upkeep *upkeep);

#endif
