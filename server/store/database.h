/* The connections to one database file, and whose turn it is on each. Between opening and
 * closing, any number of threads may use it at once. */
#ifndef SERVER_STORE_DATABASE_H
#define SERVER_STORE_DATABASE_H

#include "server/store/sql.h"

#include <pthread.h>
#include <stdatomic.h>

/* Each kind has readers of its own. */
typedef enum {
    READ_LONG, /* loading lines, which can take seconds */
    READ_SHORT,
    READ_HELPING, /* a few chunks of a long read, on another thread */
    READ_KINDS,
} ReadKind;

enum { DATABASE_READERS_OF_KIND = 2, DATABASE_READERS = READ_KINDS * DATABASE_READERS_OF_KIND };

typedef enum {
    WRITE_LOSABLE, /* a crash may take it back, whole */
    /* It leaves the checkpoint to database_tidy, so that it can be published first. */
    WRITE_DURABLE,
    WRITE_DURABLE_AND_SMALL, /* one of many, which checkpoint now and then as they go */
} WriteKind;

/* Lines that are written before their name, as early.h describes. */
typedef struct {
    const char *version; /* or NULL */
    bool are_whole;
} EarlyLines;

typedef struct Database {
    /* All are opened at the start, so that all see one file whatever happens to its path. */
    pthread_mutex_t reader_lock;
    pthread_cond_t reader_free;
    sqlite3 *readers[DATABASE_READERS];
    bool reader_busy[DATABASE_READERS];

    /* Whoever is next for the writer's lock holds this, so that a thread which writes again and
     * again cannot keep taking the lock back before the other has woken. */
    pthread_mutex_t next_lock;
    pthread_mutex_t writer_lock;
    sqlite3 *writer; /* NULL when read-only */
    EarlyLines early;
    atomic_bool is_swept; /* no early write can have left lines without a name */
    int lock_file;        /* a descriptor of the file, whose flock keeps other writers out; or -1 */
} Database;

/* The caller closes it, on failure too. It must not move. */
bool database_open(Database *database, const char *path, bool read_only, Error *error);
void database_close(Database *database);

/* A connection inside a transaction, or NULL. Each end returns `ok`, unless it fails. */
sqlite3 *database_begin_read(Database *database, ReadKind kind, Error *error);
bool database_end_read(Database *database, sqlite3 *db, bool ok);
sqlite3 *database_begin_write(Database *database, WriteKind kind, Error *error);
bool database_end_write(Database *database, bool ok, Error *error);

/* Gives unused space back to the file system. False if some is left for later. Needs a writer. */
bool database_tidy(Database *database);

#endif
