#include "server/store/backlog.h"

#include "server/store/derived.h"
#include "server/store/lines.h"
#include "server/store/names.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* One offer of any size is taken when the queue is empty. */
enum { MAX_QUEUED_BYTES = 64 << 20, TIDY_RETRY_SECONDS = 2 };

struct Offer {
    Offer *next;
    OfferKind kind;
    DerivedKey key;
    size_t size, footprint;
    char bytes[]; /* the value, then the texts of the key */
};

static const char *copy_text(char **end, const char *text) {
    char *copy = *end;
    *end = stpcpy(copy, text) + 1;
    return copy;
}

void backlog_add(Backlog *backlog, OfferKind kind, const DerivedKey *key, const void *value,
                 size_t size) {
    enum { KEY_TEXTS = 4 }; /* each ends in a NUL */
    size_t footprint = sizeof(Offer) + size + strlen(key->version) + strlen(key->kind) +
                       strlen(key->options) + strlen(key->method) + KEY_TEXTS;
    Offer *offer = backlog->running ? malloc(footprint) : NULL;
    if (!offer)
        return;
    *offer = (Offer){.kind = kind, .size = size, .footprint = footprint};
    char *end = mempcpy(offer->bytes, value, size);
    offer->key.version = copy_text(&end, key->version);
    offer->key.kind = copy_text(&end, key->kind);
    offer->key.options = copy_text(&end, key->options);
    offer->key.method = copy_text(&end, key->method);

    pthread_mutex_lock(&backlog->lock);
    bool taken = backlog->bytes == 0 || backlog->bytes + footprint <= MAX_QUEUED_BYTES;
    if (taken) {
        *(backlog->first ? &backlog->last->next : &backlog->first) = offer;
        backlog->last = offer;
        backlog->bytes += footprint;
        pthread_cond_broadcast(&backlog->changed);
    }
    pthread_mutex_unlock(&backlog->lock);
    if (!taken)
        free(offer);
}

static void tidy_later(Backlog *backlog) {
    pthread_mutex_lock(&backlog->lock);
    if (!backlog->untidy) {
        clock_gettime(CLOCK_REALTIME, &backlog->tidy_time);
        backlog->tidy_time.tv_sec += TIDY_RETRY_SECONDS;
    }
    backlog->untidy = true;
    pthread_cond_broadcast(&backlog->changed);
    pthread_mutex_unlock(&backlog->lock);
}

void backlog_tidy(Backlog *backlog) {
    if (!backlog->running)
        return;
    bool swept = names_sweep(backlog->database);
    if (!database_tidy(backlog->database) || !swept)
        tidy_later(backlog);
}

/* If the lines were deleted meanwhile, the foreign key refuses the write. */
static void write_offer(Backlog *backlog, const Offer *offer) {
    Error error;
    sqlite3 *db = database_begin_write(backlog->database, WRITE_LOSABLE, &error);
    if (!db)
        return;
    const DerivedKey *key = &offer->key;
    bool ok;
    if (offer->kind == OFFER_VALUE)
        ok = derived_write(db, backlog->derived_bytes, key, offer->bytes, offer->size, &error);
    else if (offer->kind == OFFER_RANKING)
        ok = lines_write_ranking(db, key->version, key->options, offer->bytes, offer->size, &error);
    else
        ok = derived_touch(db, key, &error);
    if (!database_end_write(backlog->database, ok, &error))
        tidy_later(backlog);
}

/* The next two are called with the lock held. */

static void write_first(Backlog *backlog) {
    Offer *offer = backlog->first;
    backlog->first = offer->next;
    size_t footprint = offer->footprint;
    pthread_mutex_unlock(&backlog->lock);
    write_offer(backlog, offer);
    free(offer);
    pthread_mutex_lock(&backlog->lock);
    backlog->bytes -= footprint;
    pthread_cond_broadcast(&backlog->changed);
}

static void tidy_when_due(Backlog *backlog) {
    if (pthread_cond_timedwait(&backlog->changed, &backlog->lock, &backlog->tidy_time) == 0)
        return;
    backlog->untidy = false;
    pthread_mutex_unlock(&backlog->lock);
    backlog_tidy(backlog);
    pthread_mutex_lock(&backlog->lock);
}

static void *work(void *argument) {
    Backlog *backlog = argument;
    pthread_mutex_lock(&backlog->lock);
    while (backlog->first || !backlog->stopping) {
        if (backlog->first)
            write_first(backlog);
        else if (backlog->untidy)
            tidy_when_due(backlog);
        else
            pthread_cond_wait(&backlog->changed, &backlog->lock);
    }
    pthread_mutex_unlock(&backlog->lock);
    return NULL;
}

void backlog_flush(Backlog *backlog) {
    if (!backlog->running)
        return;
    pthread_mutex_lock(&backlog->lock);
    while (backlog->bytes)
        pthread_cond_wait(&backlog->changed, &backlog->lock);
    pthread_mutex_unlock(&backlog->lock);
}

bool backlog_start(Backlog *backlog, Database *database, size_t derived_bytes, Error *error) {
    *backlog = (Backlog){.database = database, .derived_bytes = derived_bytes};
    pthread_mutex_init(&backlog->lock, NULL);
    pthread_cond_init(&backlog->changed, NULL);
    backlog->running = pthread_create(&backlog->thread, NULL, work, backlog) == 0;
    return backlog->running || error_set(error, ERROR_MEMORY, "Cannot start a thread.");
}

void backlog_stop(Backlog *backlog) {
    if (!backlog->running)
        return;
    pthread_mutex_lock(&backlog->lock);
    backlog->stopping = true;
    pthread_cond_broadcast(&backlog->changed);
    pthread_mutex_unlock(&backlog->lock);
    pthread_join(backlog->thread, NULL);
    pthread_cond_destroy(&backlog->changed);
    pthread_mutex_destroy(&backlog->lock);
}
