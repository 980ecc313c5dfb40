/* The SQLite database: names, lines, rankings and derived values. docs/storage.md has the format.
 *
 * Any number of threads may use a store at once. Writes take turns on one connection, and reads
 * have connections of their own, so a read never waits for a write. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "server/base/bytes.h"
#include "server/store/derived_key.h"
#include "server/store/segments_form.h"

typedef struct Store Store;

enum { STORE_DEFAULT_DERIVED_MB = 256 };

typedef struct {
    const char *path;
    bool read_only;
    size_t derived_bytes; /* the most that the database keeps of what can be computed again */
} StoreOptions;

/* Unless it is read-only, creates or migrates the database. A file from another program or a newer
 * release, or one that already has a writer, is refused and left untouched. */
Store *store_open(const StoreOptions *options, Error *error);
Store *store_retain(Store *store);

/* The last release writes what is still queued, and closes the database. */
void store_release(Store *store);

/* Reads every name. On success the caller clears `records`. */
bool store_list(Store *store, Records *records, Error *error);

/* Commits the name, its lines and their ranking together, durably, or changes nothing. Lines that
 * are already stored are checked, and written again only if they are damaged. */
bool store_put(Store *store, const Record *record, const Content *content, const Ranking *ranking,
               Job *job, Error *error);

/* Commits one step of a live dataset, or changes nothing. */
bool store_change_segments(Store *store, const SegmentsChange *change, Job *job, Error *error);

/* ERROR_NOT_FOUND if the name has another version by now. The caller clears `stored`, always. */
bool store_load_segments(Store *store, const Record *record, StoredSegments *stored, Job *job,
                         Error *error);

/* Durably removes the name, and the lines unless another name has them. */
bool store_delete(Store *store, const char *name, Error *error);

/* Gives unused space back to the file system. Call it after a put or a delete, failed or not.
 * What it cannot do now, as while a backup is reading, it does later. */
void store_tidy(Store *store);

/* Fills all of `content` but its report. Fails with ERROR_NOT_FOUND or ERROR_DAMAGED, among
 * others, and then leaves it zeroed. */
bool store_load(Store *store, const char *version, Content *content, Job *job, Error *error);

/* The ranking for the summary's options by today's method. ERROR_NOT_FOUND if it is absent or
 * outdated, and ERROR_DAMAGED if it fails its checksum. */
Ranking *store_load_ranking(Store *store, const char *version, const Summary *summary,
                            Error *error);

/* Fills an array of the index of stored lines, as a SceneSource does. */
bool store_load_index(Store *store, const char *version, int number, SceneArray array, Job *job);

/* Adds that index to lines that are stored, if it is worth keeping and there is room. */
void store_keep_index(Store *store, const char *version, const Scene *scene, Job *job);

/* Fails as store_load_ranking does. On success the caller clears `value`. */
bool store_fetch(Store *store, const DerivedKey *key, Bytes *value, Error *error);

/* These two queue a copy for the store's own thread, and never wait for the database. The copy is
 * dropped if the store is read-only, the queue is full or the write fails. */
void store_offer(Store *store, const DerivedKey *key, const void *value, size_t size);
void store_offer_ranking(Store *store, const char *version, const Summary *summary,
                         const Ranking *ranking);

/* Waits until what was offered has been written or dropped. */
void store_flush(Store *store);

/* Its connections, for early.h and for tests that hold a transaction open. */
struct Database *store_database(Store *store);

#endif
