/* How far each live dataset has got in memory: its latest snapshot and scores, and the chores that
 * it is waiting for. The values themselves are in the registry's cache, and may leave it. Any
 * thread may call any of these at any time. */
#ifndef SERVER_DATASETS_FEEDS_H
#define SERVER_DATASETS_FEEDS_H

#include "server/datasets/registry.h"

typedef enum { CHORE_MERGE, CHORE_SCORE, CHORES } Chore;

typedef struct {
    uint64_t snapshot; /* counts those that were made */
    uint64_t built;    /* the sequence of the version in the latest, or 0 */
    uint64_t scored;   /* that of the latest scores, or 0 */
} FeedProgress;

typedef struct Feed Feed;

typedef struct {
    Registry *registry;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Feed *first;

    atomic_bool is_closed;
} Feeds;

/* The kinds of a feed's values in the cache. Each is keyed by the feed and one of its numbers. */
#define FEED_MANIFEST "manifest"
#define FEED_SNAPSHOT "snapshot"
#define FEED_SCORES "scores"

typedef struct {
    uint64_t feed, number;
} FeedKey;

/* It must not move. */
void feeds_init(Feeds *feeds, Registry *registry);
void feeds_clear(Feeds *feeds);

FeedProgress feeds_progress(Feeds *feeds, const Record *record);

/* These record a new value, and drop the one before it from the cache. They fail with
 * ERROR_NOT_FOUND if the dataset has been replaced. */
bool feeds_note_snapshot(Feeds *feeds, const Record *record, uint64_t number, Error *error);
bool feeds_note_scores(Feeds *feeds, const Record *record, uint64_t sequence, Error *error);

/* Drops a feed, and its values. */
void feeds_forget(Feeds *feeds, const Record *record);

void feeds_ask_for(Feeds *feeds, const Record *record, Chore chore);

/* Waits until `not_before`, a clock_seconds reading, and for a feed that wants the chore. The one
 * that has waited longest comes first. False once they are closed. */
bool feeds_next_chore(Feeds *feeds, Chore chore, double not_before, char name[STORE_NAME_SIZE]);

void feeds_close(Feeds *feeds);

#endif
