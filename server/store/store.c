/* Opening and closing, and whose turn it is on each connection. */
#include "server/store/format.h"
#include "server/store/internal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

/* Pages that one step of giving space back may move, which bounds the log that it needs. */
enum { MOST_VACUUM_PAGES = 2048, FEWEST_VACUUM_PAGES = 8 };
enum { CHECKPOINT_WAIT_MILLISECONDS = 100, LOG_PAGES_BEFORE_CHECKPOINT = 512 };

/* A writer that has just been killed keeps its lock until the kernel has freed its memory. */
static bool lock_soon(int file) {
    enum { ATTEMPTS = 100, PAUSE_MICROSECONDS = 20000 };
    for (int attempt = 1; flock(file, LOCK_EX | LOCK_NB) != 0; attempt++) {
        if (errno != EWOULDBLOCK || attempt == ATTEMPTS)
            return false;
        usleep(PAUSE_MICROSECONDS);
    }
    return true;
}

/* flock is apart from the POSIX locks that SQLite uses, follows the file through links, and ends
 * with the process. */
static bool claim(Store *store, const char *path, Error *error) {
    store->claim = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
    if (store->claim < 0)
        return error_set(error, ERROR_STORAGE, "Cannot open the database %s for writing: %s.", path,
                         strerror(errno));
    if (lock_soon(store->claim))
        return true;
    if (errno == EWOULDBLOCK)
        return error_set(error, ERROR_STORAGE,
                         "Another linelight is already writing to %s. Stop it, choose another "
                         "--db, or add --read-only.",
                         path);
    return error_set(error, ERROR_STORAGE, "Cannot lock the database %s: %s.", path,
                     strerror(errno));
}

static bool open_readers(Store *store, const char *path, Error *error) {
    struct stat before, after;
    bool existed = stat(path, &before) == 0;
    for (int i = 0; i < STORE_READERS; i++) {
        int format;
        store->readers[i] = format_open_reader(path, &format, error);
        if (!store->readers[i])
            return false;
        if (format != format_current())
            return error_set(error, ERROR_STORAGE,
                             "%s has an older format, which --read-only cannot migrate. Upgrade "
                             "the writer, and take a new backup.",
                             path);
    }
    if (!existed || stat(path, &after) != 0 || after.st_ino != before.st_ino)
        return error_set(error, ERROR_BUSY, "%s was replaced while it was being opened. Try again.",
                         path);
    return true;
}

static bool open_writer(Store *store, const char *path, Error *error) {
    if (!claim(store, path, error) || !(store->writer = format_open_writer(path, error)) ||
        !open_readers(store, path, error) || !backlog_start(store, error))
        return false;
    /* The bound may have been lowered, or a crash may have cut tidying short. Neither is a reason
     * not to serve. */
    Error ignored;
    if (store_begin_write(store, false, &ignored))
        store_end_write(store, derived_trim(store, &ignored), &ignored);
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
    store->derived_bytes = options->derived_bytes;
    store->claim = -1;
    pthread_mutex_init(&store->reader_lock, NULL);
    pthread_cond_init(&store->reader_free, NULL);
    pthread_mutex_init(&store->writer_lock, NULL);
    if ((options->read_only ? open_readers : open_writer)(store, options->path, error))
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
    backlog_stop(store);
    for (int i = 0; i < STORE_READERS; i++)
        sqlite3_close(store->readers[i]);
    sqlite3_close(store->writer); /* the last to close removes the log */
    if (store->claim >= 0)
        close(store->claim);
    pthread_mutex_destroy(&store->writer_lock);
    pthread_cond_destroy(&store->reader_free);
    pthread_mutex_destroy(&store->reader_lock);
    free(store);
}

/* A rollback can itself run out of memory, and leave its transaction open. */
static bool begin(sqlite3 *db, const char *sql, Error *error) {
    return (sqlite3_get_autocommit(db) || sql_script(db, "ROLLBACK", error)) &&
           sql_script(db, sql, error);
}

sqlite3 *store_begin_read(Store *store, ReadLength length, Error *error) {
    int first = (int)length, reader = first;
    pthread_mutex_lock(&store->reader_lock);
    while (store->reader_busy[reader]) {
        if (++reader < first + STORE_READERS / 2)
            continue;
        pthread_cond_wait(&store->reader_free, &store->reader_lock);
        reader = first;
    }
    store->reader_busy[reader] = true;
    pthread_mutex_unlock(&store->reader_lock);
    sqlite3 *db = store->readers[reader];
    if (begin(db, "BEGIN", error))
        return db;
    store_end_read(store, db, false);
    return NULL;
}

bool store_end_read(Store *store, sqlite3 *db, bool ok) {
    sql_finish(db, false, NULL);
    pthread_mutex_lock(&store->reader_lock);
    for (int i = 0; i < STORE_READERS; i++)
        if (store->readers[i] == db)
            store->reader_busy[i] = false;
    pthread_cond_broadcast(&store->reader_free);
    pthread_mutex_unlock(&store->reader_lock);
    return ok;
}

sqlite3 *store_begin_write(Store *store, bool durable, Error *error) {
    if (!store->writer) {
        error_set(error, ERROR_FORBIDDEN, "This server is read-only. Send changes to the writer.");
        return NULL;
    }
    pthread_mutex_lock(&store->writer_lock);
    /* A durable write leaves the checkpoint to store_tidy, so that it can be published first. */
    sqlite3_wal_autocheckpoint(store->writer, durable ? 0 : LOG_PAGES_BEFORE_CHECKPOINT);
    if (begin(store->writer,
              durable ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                      : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE",
              error))
        return store->writer;
    store_end_write(store, false, error);
    return NULL;
}

bool store_end_write(Store *store, bool ok, Error *error) {
    ok = sql_finish(store->writer, ok, error);
    pthread_mutex_unlock(&store->writer_lock);
    return ok;
}

/* A delete must write to the log before it frees anything. So that it works on a full disk, blocks
 * are set aside past the log's end, where the file system can do that. It rewrites about 9 bytes of
 * page lists for each page of 8 KB. */
static void reserve_log(const Store *store) {
    enum { FIXED_BYTES = 256 << 10, SHARE_OF_DATABASE = 512 };
    const char *path = sqlite3_filename_wal(sqlite3_db_filename(store->writer, "main"));
    int log = open(path, O_WRONLY | O_CLOEXEC);
    if (log < 0)
        return;
    struct stat database;
    if (fstat(store->claim, &database) == 0)
        fallocate(log, FALLOC_FL_KEEP_SIZE, 0, FIXED_BYTES + database.st_size / SHARE_OF_DATABASE);
    close(log);
}

/* Moves the log into the database and empties it, unless a long read still needs it. */
static bool checkpoint(const Store *store) {
    sqlite3 *db = store->writer;
    sqlite3_busy_timeout(db, CHECKPOINT_WAIT_MILLISECONDS);
    int status = sqlite3_wal_checkpoint_v2(db, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(db, SQL_BUSY_MILLISECONDS);
    reserve_log(store);
    return status == SQLITE_OK;
}

static bool vacuum(const Store *store) {
    sqlite3 *db = store->writer;
    Error error;
    int64_t before = INT64_MAX, unused;
    for (int pages = MOST_VACUUM_PAGES; pages >= FEWEST_VACUUM_PAGES;) {
        if (!checkpoint(store) || !sql_number(db, "PRAGMA freelist_count", NULL, &unused, &error))
            return false;
        if (unused == 0 || unused >= before)
            return true;
        char sql[64];
        snprintf(sql, sizeof sql, "PRAGMA incremental_vacuum(%d)", pages);
        bool moved = sql_script(db, sql, &error);
        before = moved ? unused : before;
        /* A nearly full disk may still have room for a smaller step, which makes room for more. */
        pages = moved ? MIN(2 * pages, MOST_VACUUM_PAGES) : pages / 4;
    }
    return false;
}

void store_tidy(Store *store) {
    if (!store->writer)
        return;
    Error ignored;
    pthread_mutex_lock(&store->writer_lock);
    bool done = begin(store->writer, "PRAGMA synchronous = NORMAL", &ignored) && vacuum(store);
    pthread_mutex_unlock(&store->writer_lock);
    if (!done)
        backlog_tidy_later(store);
}
