/* Long values as runs of checksummed rows. A chunk goes straight between the database and its place
 * in the value. */
#ifndef SERVER_STORE_CHUNKS_H
#define SERVER_STORE_CHUNKS_H

#include "server/store/database.h"
#include "server/store/layout.h"

/* How a table's `select` starts. It does not read the bytes. */
#define CHUNKS_SELECT "SELECT rowid, start, checksum, length(bytes), typeof(bytes) = 'blob'"

/* Each statement takes the version, the label and the method as its first three values. */
typedef struct {
    const char *name, *select, *insert;
    const char *optional; /* what it holds, if a run with no chunks is no damage; else NULL */
} ChunkTable;

/* One run of chunks. */
typedef struct {
    sqlite3 *db;
    const ChunkTable *table;
    const char *version, *label;
    int method;
    Job *job; /* or NULL */
    /* The rest is optional, and for reading into memory. */
    Database *database;    /* has readers for the job's other threads */
    LayoutCheck are_valid; /* sees each chunk's numbers while they are in the cache */
} ChunkRun;

/* Writes the part of `data` from `start` to `end`. */
bool chunks_write(const ChunkRun *run, const char *data, size_t start, size_t end, Error *error);

/* Checks that the chunks make up `size` sound bytes, and copies them unless `data` is NULL. */
bool chunks_read(const ChunkRun *run, void *data, size_t size, Error *error);

/* Fails unless the disk has room to store so many bytes. */
bool chunks_check_space(const Database *database, size_t bytes, Error *error);

/* These fail with ERROR_DAMAGED. */
bool chunks_fail_damaged(const char *what, Error *error);
bool chunks_fail_malformed(Error *error);

#endif
