/* A new database that is built beside its path, and takes that path only when it is whole. */
#ifndef SERVER_STORE_STAGED_H
#define SERVER_STORE_STAGED_H

#include "server/base/bytes.h"
#include "server/store/sql.h"

typedef struct {
    sqlite3 *db; /* with no journal and no fsync */
    Bytes path, temporary;
} Staged;

/* The caller clears it, on failure too. */
bool staged_open(Staged *staged, const char *path, Error *error);

/* Closes the database, fsyncs it, renames it into place and fsyncs the folder. */
bool staged_publish(Staged *staged, Error *error);

/* Removes the file unless it was published. */
void staged_clear(Staged *staged);

#endif
