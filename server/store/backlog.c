/* Writes that can be lost without harm are queued for one thread, so that no request waits for the
 * writer's turn or for the disk in order to leave a result behind. */
#include "server/store/internal.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* One offer of any size is taken when the queue is empty. */
enum { MAX_QUEUED_BYTES = 64 << 20, TIDY_RETRY_SECONDS = 2 };

typedef enum { OFFER_VALUE, OFFER_RANKING, OFFER_TOUCH } OfferKind;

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

static void enqueue(Store *store, OfferKind kind, const DerivedKey *key, const void *value,
                    size_t size) {
    size_t footprint = sizeof(Offer) + size + strlen(key->version) + strlen(key->kind) +
                       strlen(key->options) + strlen(key->method) + 4;
    Backlog *backlog = &store->backlog;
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

void store_offer(Store *store, const DerivedKey *key, const void *value, size_t size) {
    enqueue(store, OFFER_VALUE, key, value, size);
}

void store_offer_ranking(Store *store, const char *version, const Summary *summary,
                         const Ranking *ranking) {
    char options[LAYOUT_OPTIONS_SIZE];
    lines_ranking_options(summary, options);
    Bytes bytes = {0};
    Error ignored;
    if (layout_encode_ranking(ranking, &bytes, &ignored))
        enqueue(store, OFFER_RANKING, &(DerivedKey){version, "", options, ""}, bytes.data,
                bytes.size);
    bytes_clear(&bytes);
}

void backlog_touch(Store *store, const DerivedKey *key) {
    enqueue(store, OFFER_TOUCH, key, "", 0);
}

/* If the lines were deleted meanwhile, the foreign key refuses the write. */
static void write_offer(Store *store, const Offer *offer) {
    Error error;
    sqlite3 *db = store_begin_write(store, false, &error);
    if (!db)
        return;
    const DerivedKey *key = &offer->key;
    bool ok;
    if (offer->kind == OFFER_VALUE)
        ok = derived_write(store, key, offer->bytes, offer->size, &error);
    else if (offer->kind == OFFER_RANKING)
        ok = lines_write_ranking(db, key->version, key->options, offer->bytes, offer->size, &error);
    else
        ok = derived_touch(store, key, &error);
    if (!store_end_write(store, ok, &error))
        backlog_tidy_later(store);
}

/* The next two are called with the lock held. */

static void write_first(Store *store) {
    Backlog *backlog = &store->backlog;
    Offer *offer = backlog->first;
    backlog->first = offer->next;
    size_t footprint = offer->footprint;
    pthread_mutex_unlock(&backlog->lock);
    write_offer(store, offer);
    free(offer);
    pthread_mutex_lock(&backlog->lock);
    backlog->bytes -= footprint;
    pthread_cond_broadcast(&backlog->changed);
}

static void tidy_when_due(Store *store) {
    Backlog *backlog = &store->backlog;
    if (pthread_cond_timedwait(&backlog->changed, &backlog->lock, &backlog->tidy_time) == 0)
        return;
    backlog->untidy = false;
    pthread_mutex_unlock(&backlog->lock);
    store_tidy(store);
    pthread_mutex_lock(&backlog->lock);
}

static void *work(void *argument) {
    Store *store = argument;
    Backlog *backlog = &store->backlog;
    pthread_mutex_lock(&backlog->lock);
    while (backlog->first || !backlog->stopping) {
        if (backlog->first)
            write_first(store);
        else if (backlog->untidy)
            tidy_when_due(store);
        else
            pthread_cond_wait(&backlog->changed, &backlog->lock);
    }
    pthread_mutex_unlock(&backlog->lock);
    return NULL;
}

void backlog_tidy_later(Store *store) {
    Backlog *backlog = &store->backlog;
    pthread_mutex_lock(&backlog->lock);
    if (!backlog->untidy) {
        clock_gettime(CLOCK_REALTIME, &backlog->tidy_time);
        backlog->tidy_time.tv_sec += TIDY_RETRY_SECONDS;
    }
    backlog->untidy = true;
    pthread_cond_broadcast(&backlog->changed);
    pthread_mutex_unlock(&backlog->lock);
}

void store_flush(Store *store) {
    Backlog *backlog = &store->backlog;
    if (!backlog->running)
        return;
    pthread_mutex_lock(&backlog->lock);
    while (backlog->bytes)
        pthread_cond_wait(&backlog->changed, &backlog->lock);
    pthread_mutex_unlock(&backlog->lock);
}

bool backlog_start(Store *store, Error *error) {
    Backlog *backlog = &store->backlog;
    pthread_mutex_init(&backlog->lock, NULL);
    pthread_cond_init(&backlog->changed, NULL);
    backlog->running = pthread_create(&backlog->thread, NULL, work, store) == 0;
    return backlog->running || error_set(error, ERROR_MEMORY, "Cannot start a thread.");
}

void backlog_stop(Store *store) {
    Backlog *backlog = &store->backlog;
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
