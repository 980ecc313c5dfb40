#include "server/store/store.h"

#include "server/store/backlog.h"
#include "server/store/derived.h"
#include "server/store/lines.h"
#include "server/store/names.h"
#include "server/store/scene_index.h"
#include "server/store/segments.h"

#include <stdatomic.h>
#include <stdlib.h>

struct Store {
    atomic_size_t references;
    Database database;
    Backlog backlog;
};

static bool start_writing(Store *store, size_t derived_bytes, Error *error) {
    if (!backlog_start(&store->backlog, &store->database, derived_bytes, error))
        return false;
    /* The bound may have been lowered, or a crash may have cut tidying short. Neither is a reason
     * not to serve. */
    Error ignored;
    sqlite3 *db = database_begin_write(&store->database, WRITE_LOSABLE, &ignored);
    if (db)
        database_end_write(&store->database, derived_trim(db, derived_bytes, &ignored), &ignored);
    store_tidy(store);
    return true;
}

Store *store_open(const StoreOptions *options, Error *error) {
    Store *store = calloc(1, sizeof *store);
    if (!store) {
        error_memory(error);
        return NULL;
    }
    atomic_init(&store->references, 1);
    if (database_open(&store->database, options->path, options->read_only, error) &&
        (options->read_only || start_writing(store, options->derived_bytes, error)))
        return store;
    store_release(store);
    return NULL;
}

Store *store_retain(Store *store) {
    store->references++;
    return store;
}

void store_release(Store *store) {
    if (!store || --store->references > 0)
        return;
    backlog_stop(&store->backlog);
    database_close(&store->database);
    free(store);
}

bool store_list(Store *store, Records *records, Error *error) {
    return names_list(&store->database, records, error);
}

bool store_put(Store *store, const Record *record, const Content *content, const Ranking *ranking,
               Job *job, Error *error) {
    return names_put(&store->database, record, content, ranking, job, error);
}

bool store_change_segments(Store *store, const SegmentsChange *change, Job *job, Error *error) {
    return segments_change(&store->database, change, job, error);
}

bool store_load_segments(Store *store, const Record *record, StoredSegments *stored, Job *job,
                         Error *error) {
    return segments_load(&store->database, record, stored, job, error);
}

bool store_delete(Store *store, const char *name, Error *error) {
    return names_delete(&store->database, name, error);
}

void store_tidy(Store *store) {
    backlog_tidy(&store->backlog);
}

bool store_load(Store *store, const char *version, Content *content, Job *job, Error *error) {
    return lines_load(&store->database, version, content, job, error);
}

Ranking *store_load_ranking(Store *store, const char *version, const Summary *summary,
                            Error *error) {
    return lines_load_ranking(&store->database, version, summary, error);
}

bool store_load_index(Store *store, const char *version, int number, SceneArray array, Job *job) {
    return scene_index_load(&store->database, version, number, array, job);
}

void store_keep_index(Store *store, const char *version, const Scene *scene, Job *job) {
    scene_index_keep(&store->database, version, scene, job);
}

bool store_fetch(Store *store, const DerivedKey *key, Bytes *value, Error *error) {
    if (!derived_fetch(&store->database, key, value, error))
        return false;
    backlog_add(&store->backlog, OFFER_TOUCH, key, "", 0);
    return true;
}

void store_offer(Store *store, const DerivedKey *key, const void *value, size_t size) {
    backlog_add(&store->backlog, OFFER_VALUE, key, value, size);
}

void store_offer_ranking(Store *store, const char *version, const Summary *summary,
                         const Ranking *ranking) {
    char options[LAYOUT_OPTIONS_SIZE];
    layout_summary_options(summary, options);
    Bytes bytes = {0};
    Error ignored;
    if (layout_encode_ranking(ranking, &bytes, &ignored))
        backlog_add(&store->backlog, OFFER_RANKING, &(DerivedKey){version, "", options, ""},
                    bytes.data, bytes.size);
    bytes_clear(&bytes);
}

void store_flush(Store *store) {
    backlog_flush(&store->backlog);
}

Database *store_database(Store *store) {
    return &store->database;
}
