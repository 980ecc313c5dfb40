/* The names of one database, with its store and the memory for what is loaded from it. It is what
 * the parts of a Catalog share, and any thread may use it at any time.
 *
 * A change is committed to the store first and published to the list of names after, so nothing is
 * ever served that a crash could take back. */
#ifndef SERVER_DATASETS_REGISTRY_H
#define SERVER_DATASETS_REGISTRY_H

#include "server/datasets/loaded.h"

#include <pthread.h>
#include <stdatomic.h>

/* What must be true of a name for a change to go ahead. `holds` gets its record, which may be
 * damaged, or NULL. It must not wait, nor call the catalog. */
typedef struct {
    bool (*holds)(const void *context, const Record *current, Error *error);
    const void *context;
} NameCondition;

typedef struct {
    StoreOptions options;
    Cache *cache;
    atomic_uint_fast64_t loads;
    /* Is told of each record that its name no longer stands for, and of what does, or NULL. */
    void (*retire)(void *context, const Record *old, const Record *now);
    void *context;
    pthread_mutex_t change_lock; /* held through a change or a reload */

    pthread_mutex_t lock; /* for what follows; never held while waiting for anything */
    pthread_cond_t changed;
    bool changing; /* the store may be ahead of the names */
    Store *store;
    Records records;
} Registry;

/* The caller has set `options`, `retire` and `context`, and closes it, always. It must not move. */
bool registry_open(Registry *registry, size_t memory_bytes, Error *error);
void registry_close(Registry *registry);

/* As catalog_reload. */
bool registry_reload(Registry *registry, Error *error);

StoreProvider registry_provider(Registry *registry);

/* The record under a name, and unless `store` is NULL the store that it came from. The caller
 * releases both. It fails with ERROR_NOT_FOUND or ERROR_DAMAGED, and neither waits nor allocates.
 */
const Record *registry_find(Registry *registry, const char *name, Store **store, Error *error);

/* Fails with ERROR_DAMAGED. */
bool registry_fail_damaged(const char *name, const char *cause, Error *error);

bool registry_has_version(Registry *registry, const char *version);
bool registry_test(Registry *registry, const char *name, const NameCondition *condition,
                   Error *error);

/* For a record whose lines have gone from the store: waits for the change that took them to be
 * published. False if there was no such change. */
bool registry_was_superseded(Registry *registry, const Record *record);

/* Waits for the turn to change a name, and tests the condition, which may be NULL. With no
 * `existed` to tell, the name must exist. Unless it fails, the caller ends the change. */
bool registry_begin_change(Registry *registry, const char *name, const NameCondition *condition,
                           bool *existed, Error *error);
void registry_end_change(Registry *registry);

/* Inside a change: has `write` commit to the store, and then publishes the record. A NULL record
 * removes the name. */
typedef bool (*RegistryWrite)(void *context, Store *store, Error *error);
bool registry_commit(Registry *registry, const char *name, const Record *record,
                     RegistryWrite write, void *context, Error *error);

/* Puts a record with an exact summary in place of its provisional one, if that is still current. */
void registry_settle(Registry *registry, const Record *record);

#endif
