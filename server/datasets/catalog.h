/* The named datasets of one database. Every name and summary is in memory; lines are loaded when
 * they are needed. Every function but catalog_destroy may be called from any thread at any time. */
#ifndef SERVER_DATASETS_CATALOG_H
#define SERVER_DATASETS_CATALOG_H

#include "server/datasets/changes.h"
#include "server/datasets/dataset.h"

typedef struct Catalog Catalog;

enum { CATALOG_DEFAULT_MEMORY_MB = 2048 };

typedef struct {
    StoreOptions store;
    /* For loaded datasets. Past it, idle ones leave memory, the least recently used first. One
     * dataset that is larger than all of it stays beside it, or each request would load it. */
    size_t memory_bytes;
    /* For the scores of live datasets, as upkeep_start takes them. A share of 0 is the usual one.
     */
    int threads, score_share;
} CatalogOptions;

/* Opens the database as store_open does, and reads the names. */
Catalog *catalog_create(const CatalogOptions *options, Error *error);

/* Every dataset must have been released. */
void catalog_destroy(Catalog *catalog);

/* Takes up the file that is now at the path. Requests under way finish on the old one, and on
 * failure it stays in use. It does nothing unless the catalog is read-only. */
bool catalog_reload(Catalog *catalog, Error *error);

/* An ERROR_PARAMETER unless it is 1 to 64 of A-Z a-z 0-9 . _ - and starts with a letter or digit.
 */
bool catalog_check_name(const char *name, Error *error);

/* What a name stands for at one moment. Immutable, and released with record_release. */
typedef Record CatalogEntry;

/* Fails with ERROR_NOT_FOUND or ERROR_DAMAGED. It uses no SQL, and neither waits nor allocates, so
 * an event loop may call it. */
const CatalogEntry *catalog_find(Catalog *catalog, const char *name, Error *error);

typedef struct {
    size_t total, count;
    const CatalogEntry **entries; /* by name, in byte order */
} CatalogPage;

/* Up to `limit` entries from `offset` on, with no SQL. The caller clears the page. */
bool catalog_list(Catalog *catalog, size_t offset, size_t limit, CatalogPage *page, Error *error);
void catalog_page_clear(CatalogPage *page);

/* The dataset now under the name, loaded if need be, once however many ask. It may be newer
 * than an earlier catalog_find said, so make keys and ETags from its own version and summary. The
 * caller releases it. A load is a prerequisite (cache/prerequisite.h). */
const Dataset *catalog_open(Catalog *catalog, const char *name, Job *job, Error *error);

/* The scores that a request needs, and will take from an earlier version of a live dataset rather
 * than wait for. */
typedef struct {
    bool ranking, anomalies;
} CatalogLag;

/* As catalog_open. A request gets the same live dataset at each run of its handler. */
const Dataset *catalog_open_lagging(Catalog *catalog, const char *name, CatalogLag lag, Job *job,
                                    Error *error);

typedef NameCondition CatalogCondition;

/* Tests the condition now, to spare the work of a change that is bound to fail. Never waits. */
bool catalog_test(Catalog *catalog, const char *name, const CatalogCondition *condition,
                  Error *error);

/* Ranks the lines, unless they are already here under any name, and stores both durably. It takes
 * what `content` owns and leaves it zeroed, on failure too. A failure changes nothing. The caller
 * releases the entry. No other change comes between the test of `condition`, which may be NULL,
 * and the commit. */
const CatalogEntry *catalog_put(Catalog *catalog, const char *name,
                                const CatalogCondition *condition, Content *content, bool *replaced,
                                Job *job, Error *error);

/* Adds a batch, durably and whole, or changes nothing. It makes the dataset if there is none. The
 * caller releases the entry, whose summary may be provisional. */
const CatalogEntry *catalog_add(Catalog *catalog, const char *name,
                                const CatalogCondition *condition, Addition *addition, Job *job,
                                Error *error);

/* It takes time in step with the dataset's points. */
bool catalog_remove_line(Catalog *catalog, const char *name, const CatalogCondition *condition,
                         const char *id, Job *job, Error *error);

/* May wait for an upload that is being stored. */
bool catalog_delete(Catalog *catalog, const char *name, const CatalogCondition *condition,
                    Error *error);

typedef struct {
    size_t datasets;             /* names */
    size_t loaded, loaded_bytes; /* in memory now */
    uint64_t loads;              /* from the database, ever */
} CatalogStats;

/* Never waits. */
CatalogStats catalog_stats(Catalog *catalog);

#endif
