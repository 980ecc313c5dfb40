/* The SQLite database: names, lines, rankings and derived values. docs/storage.md has the format.
 *
 * Any number of threads may use a store at once. Writes take turns on one connection, and reads
 * have connections of their own, so a read never waits for a write. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "server/bytes.h"
#include "server/store/record.h"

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

/* Copies one moment of the database at `path` to `out`, also while a daemon writes to it. The copy
 * appears whole and fsynced, or not at all. It may replace an earlier backup, but no other file.
 * Reports progress through the job. */
bool store_backup(const char *path, const char *out, Job *job, Error *error);

#endif
