/* What the files of the store share. */
#ifndef SERVER_STORE_INTERNAL_H
#define SERVER_STORE_INTERNAL_H

#include "server/store/layout.h"
#include "server/store/sql.h"
#include "server/store/store.h"

#include <pthread.h>
#include <stdatomic.h>

/* Loading lines can take seconds, so it may use only the first half of the readers. */
enum { STORE_READERS = 4 };
typedef enum { READ_LONG = 0, READ_SHORT = STORE_READERS / 2 } ReadLength;

typedef struct Offer Offer;

/* Writes that nobody waits for, and the thread that makes them. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    Offer *first, *last;
    size_t bytes; /* of the offers queued or being written */
    bool running, stopping, untidy;
    struct timespec tidy_time; /* when to try again, if untidy */
} Backlog;

struct Store {
    atomic_size_t references;
    size_t derived_bytes;

    /* All are opened at the start, so that all see one file whatever happens to its path. */
    pthread_mutex_t reader_lock;
    pthread_cond_t reader_free;
    sqlite3 *readers[STORE_READERS];
    bool reader_busy[STORE_READERS];

    pthread_mutex_t writer_lock;
    sqlite3 *writer; /* NULL when read-only */
    int claim;       /* a descriptor of the file, whose flock keeps other writers out; or -1 */
    Backlog backlog;
};

/* store.c. A connection inside a transaction, or NULL. Each end returns `ok`, unless it fails. */
sqlite3 *store_begin_read(Store *store, ReadLength length, Error *error);
bool store_end_read(Store *store, sqlite3 *db, bool ok);
sqlite3 *store_begin_write(Store *store, bool durable, Error *error);
bool store_end_write(Store *store, bool ok, Error *error);

/* lines.c. Inside a write: makes sure that the lines and their ranking are stored and whole. */
bool lines_ensure(Store *store, const char *version, const Content *content, const Ranking *ranking,
                  Job *job, Error *error);
/* Inside a write: replaces the ranking of lines that are stored. */
bool lines_write_ranking(sqlite3 *db, const char *version, const char *options, const void *bytes,
                         size_t size, Error *error);
void lines_ranking_options(const Summary *summary, char options[LAYOUT_OPTIONS_SIZE]);
/* Reads the content table's columns, from `column` on. False if they are damaged. */
bool lines_read_shape(Query *query, int column, const char *version, Shape *shape);

/* derived.c. All inside a write. */
bool derived_write(Store *store, const DerivedKey *key, const void *value, size_t size,
                   Error *error);
bool derived_touch(Store *store, const DerivedKey *key, Error *error);
bool derived_trim(Store *store, Error *error);

/* backlog.c */
bool backlog_start(Store *store, Error *error);
void backlog_stop(Store *store);
void backlog_touch(Store *store, const DerivedKey *key);
void backlog_tidy_later(Store *store);

#endif
