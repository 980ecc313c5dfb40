/* Long values as runs of checksummed rows. A chunk goes straight between the database and its place
 * in the value. */
#ifndef SERVER_STORE_CHUNKS_H
#define SERVER_STORE_CHUNKS_H

#include "server/store/database.h"

/* Each statement takes the version, the label and the method as its first three values. */
typedef struct {
    const char *select, *insert;
    const char *optional; /* what it holds, if a run with no chunks is no damage; else NULL */
} ChunkTable;

/* One run of chunks. */
typedef struct {
    sqlite3 *db;
    const ChunkTable *table;
    const char *version, *label;
    int method;
    Job *job; /* or NULL */
} ChunkRun;

bool chunks_write(const ChunkRun *run, const char *data, size_t size, Error *error);

/* Checks that the chunks make up `size` sound bytes, and copies them unless `data` is NULL. */
bool chunks_read(const ChunkRun *run, char *data, size_t size, Error *error);

/* Fails unless the disk has room to store so many bytes. */
bool chunks_check_space(const Database *database, size_t bytes, Error *error);

/* Fails with ERROR_DAMAGED. */
bool chunks_fail_damaged(const char *what, Error *error);

#endif
