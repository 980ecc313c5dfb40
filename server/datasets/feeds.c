#include "server/datasets/feeds.h"

#include "engine/base/serial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct Feed {
    Feed *next;
    uint64_t id;
    char name[STORE_NAME_SIZE];
    char built_version[STORE_VERSION_SIZE];
    FeedProgress progress;
    uint64_t wanted[CHORES]; /* since when, from serial_next; or 0 */
};

void feeds_init(Feeds *feeds, Registry *registry) {
    *feeds = (Feeds){.registry = registry};
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&feeds->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&feeds->lock, NULL);
}

void feeds_clear(Feeds *feeds) {
    for (Feed *next; feeds->first; feeds->first = next) {
        next = feeds->first->next;
        free(feeds->first);
    }
    pthread_cond_destroy(&feeds->changed);
    pthread_mutex_destroy(&feeds->lock);
}

/* The next two are called with the lock held. */

static Feed **link_to(Feeds *feeds, const Record *record) {
    Feed **link = &feeds->first;
    while (*link && (*link)->id != record->live.feed)
        link = &(*link)->next;
    return link;
}

/* A name is replaced before its feed is forgotten, so one that is added here is not left behind. */
static Feed *find_or_add(Feeds *feeds, const Record *record, Error *error) {
    Feed **link = link_to(feeds, record);
    if (*link)
        return *link;
    const Record *now = registry_find(feeds->registry, record->name, NULL, error);
    bool is_current = now && now->live.feed == record->live.feed;
    record_release(now);
    if (!is_current) {
        error_set(error, ERROR_NOT_FOUND, "The dataset has been replaced.");
    } else if (!(*link = calloc(1, sizeof **link))) {
        error_memory(error);
    } else {
        (*link)->id = record->live.feed;
        memcpy((*link)->name, record->name, sizeof record->name);
    }
    return *link;
}

FeedProgress feeds_progress(Feeds *feeds, const Record *record) {
    pthread_mutex_lock(&feeds->lock);
    const Feed *feed = *link_to(feeds, record);
    FeedProgress progress = feed ? feed->progress : (FeedProgress){0};
    pthread_mutex_unlock(&feeds->lock);
    return progress;
}

static void forget(const Feeds *feeds, const char *kind, uint64_t feed, uint64_t number) {
    cache_forget(feeds->registry->cache, kind, &(FeedKey){feed, number}, sizeof(FeedKey));
}

/* The keys of its subsets start with its version. */
static void forget_snapshot(const Feeds *feeds, const Feed *feed) {
    forget(feeds, FEED_SNAPSHOT, feed->id, feed->progress.snapshot);
    if (feed->built_version[0])
        cache_forget_prefix(feeds->registry->cache, feed->built_version,
                            strlen(feed->built_version));
}

bool feeds_note_snapshot(Feeds *feeds, const Record *record, uint64_t number, Error *error) {
    pthread_mutex_lock(&feeds->lock);
    Feed *feed = find_or_add(feeds, record, error), before = feed ? *feed : (Feed){0};
    if (feed && number >= feed->progress.snapshot) {
        feed->progress.snapshot = number;
        feed->progress.built = record->live.sequence;
        memcpy(feed->built_version, record->version, sizeof record->version);
    }
    pthread_mutex_unlock(&feeds->lock);
    if (feed && number > before.progress.snapshot)
        forget_snapshot(feeds, &before);
    else if (!feed || number < before.progress.snapshot)
        forget(feeds, FEED_SNAPSHOT, record->live.feed, number);
    return feed != NULL;
}

bool feeds_note_scores(Feeds *feeds, const Record *record, uint64_t sequence, Error *error) {
    pthread_mutex_lock(&feeds->lock);
    Feed *feed = find_or_add(feeds, record, error);
    uint64_t before = feed ? feed->progress.scored : UINT64_MAX;
    if (feed && sequence > before)
        feed->progress.scored = sequence;
    pthread_mutex_unlock(&feeds->lock);
    if (sequence != before)
        forget(feeds, FEED_SCORES, record->live.feed, sequence < before ? sequence : before);
    return feed != NULL;
}

void feeds_forget(Feeds *feeds, const Record *record) {
    pthread_mutex_lock(&feeds->lock);
    Feed **link = link_to(feeds, record), *feed = *link;
    if (feed)
        *link = feed->next;
    pthread_mutex_unlock(&feeds->lock);
    forget(feeds, FEED_MANIFEST, record->live.feed, record->live.manifest);
    if (feed) {
        forget_snapshot(feeds, feed);
        forget(feeds, FEED_SCORES, feed->id, feed->progress.scored);
    }
    free(feed);
}

/* If the feed cannot be added for lack of memory, the chore is left to the next batch. Requests
 * then find no earlier scores, and compute the current ones. */
void feeds_ask_for(Feeds *feeds, const Record *record, Chore chore) {
    Error ignored;
    pthread_mutex_lock(&feeds->lock);
    Feed *feed = find_or_add(feeds, record, &ignored);
    if (feed && !feed->wanted[chore]) {
        feed->wanted[chore] = serial_next();
        pthread_cond_broadcast(&feeds->changed);
    }
    pthread_mutex_unlock(&feeds->lock);
}

static Feed *longest_waiting(const Feeds *feeds, Chore chore) {
    Feed *best = NULL;
    for (Feed *feed = feeds->first; feed; feed = feed->next)
        if (feed->wanted[chore] && (!best || feed->wanted[chore] < best->wanted[chore]))
            best = feed;
    return best;
}

bool feeds_next_chore(Feeds *feeds, Chore chore, double not_before, char name[STORE_NAME_SIZE]) {
    struct timespec until = {(time_t)not_before, (long)((not_before - floor(not_before)) * 1e9)};
    Feed *feed = NULL;
    pthread_mutex_lock(&feeds->lock);
    while (!feeds->is_closed && pthread_cond_timedwait(&feeds->changed, &feeds->lock, &until) == 0)
        continue;
    while (!feeds->is_closed && !(feed = longest_waiting(feeds, chore)))
        pthread_cond_wait(&feeds->changed, &feeds->lock);
    if (feed) {
        feed->wanted[chore] = 0;

        memcpy(name, feed->name, STORE_NAME_SIZE);
    }
    pthread_mutex_unlock(&feeds->lock);
    return feed != NULL;
}

void feeds_close(Feeds *feeds) {
    pthread_mutex_lock(&feeds->lock);
    feeds->is_closed = true;
    pthread_cond_broadcast(&feeds->changed);
    pthread_mutex_unlock(&feeds->lock);
}
