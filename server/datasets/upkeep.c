#include "server/datasets/upkeep.h"

#include "engine/base/priority.h"
#include "server/datasets/changes.h"
#include "server/datasets/lag.h"
#include "server/datasets/snapshot.h"

#include <stdlib.h>

static const double RETRY_SECONDS = 1;

struct Upkeep {
    Feeds *feeds;
    int threads, share;
    pthread_t workers[CHORES];
    int started;
};

static bool is_cancelled(void *feeds) {
    return ((Feeds *)feeds)->is_closed;
}

/* One that fails is tried again after the next batch. */
static void *merge(void *argument) {
    Feeds *feeds = ((Upkeep *)argument)->feeds;
    priority_lower();
    for (char name[STORE_NAME_SIZE]; feeds_next_chore(feeds, CHORE_MERGE, 0, name);)
        changes_merge(feeds, name, &(Job){.cancelled = is_cancelled, .context = feeds},
                      &(Error){0});
    return NULL;
}

/* False if it is to be tried again, since the scores would otherwise lag until the next batch. */
static bool score_one(Feeds *feeds, const char *name, Job *job) {
    Error error;
    const Record *record = registry_find(feeds->registry, name, NULL, &error);
    bool done = !record || !record->live.feed ||
                feeds_progress(feeds, record).scored >= record->live.sequence;
    if (!done) {
        const Dataset *dataset = snapshot_open(feeds, record, job, &error);
        done = (dataset && lag_score(feeds, dataset, job, &error)) ||
               error.kind == ERROR_NOT_FOUND || error.kind == ERROR_DAMAGED;
        dataset_release(dataset);
    }
    if (!done)
        feeds_ask_for(feeds, record, CHORE_SCORE);
    record_release(record);
    return done;
}

static void *score(void *argument) {
    const Upkeep *upkeep = argument;
    Feeds *feeds = upkeep->feeds;
    priority_lower();
    Pool *pool = NULL; /* until there is work; and with no memory for it, this thread works alone */
    double not_before = 0;
    for (char name[STORE_NAME_SIZE]; feeds_next_chore(feeds, CHORE_SCORE, not_before, name);) {
        double started = clock_seconds();
        pool = pool ? pool : pool_create(upkeep->threads, &(Error){0});
        bool done = score_one(feeds, name, &(Job){pool, is_cancelled, .context = feeds});
        not_before = started + (clock_seconds() - started) * 100 / upkeep->share +
                     (done ? 0 : RETRY_SECONDS);
    }
    pool_destroy(pool);
    return NULL;
}

Upkeep *upkeep_start(Feeds *feeds, int threads, int share, Error *error) {
    static void *(*const WORK[CHORES])(void *) = {[CHORE_MERGE] = merge, [CHORE_SCORE] = score};
    static const char *const NAMES[CHORES] = {[CHORE_MERGE] = "merge", [CHORE_SCORE] = "score"};
    Upkeep *upkeep = malloc(sizeof *upkeep);
    if (!upkeep) {
        error_memory(error);
        return NULL;
    }
    *upkeep = (Upkeep){feeds, threads, share, .started = 0};
    for (Chore chore = 0; chore < CHORES; chore++, upkeep->started++) {
        if (pthread_create(&upkeep->workers[chore], NULL, WORK[chore], upkeep) != 0) {
            upkeep_stop(upkeep);
            error_set(error, ERROR_MEMORY, "Cannot start a thread.");
            return NULL;
        }
        pthread_setname_np(upkeep->workers[chore], NAMES[chore]);
    }
    return upkeep;
}

void upkeep_stop(Upkeep *upkeep) {
    if (!upkeep)
        return;
    feeds_close(upkeep->feeds);
    while (upkeep->started)
        pthread_join(upkeep->workers[--upkeep->started], NULL);
    free(upkeep);
}
