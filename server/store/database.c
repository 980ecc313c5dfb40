#include "server/store/database.h"

#include "server/store/format.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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
static bool lock_for_writing(Database *database, const char *path, Error *error) {
    database->lock_file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
    if (database->lock_file < 0)
        return error_set(error, ERROR_STORAGE, "Cannot open the database %s for writing: %s.", path,
                         strerror(errno));
    if (lock_soon(database->lock_file))
        return true;
    if (errno == EWOULDBLOCK)
        return error_set(error, ERROR_STORAGE,
                         "Another linelight is already writing to %s. Stop it, choose another "
                         "--db, or add --read-only.",
                         path);
    return error_set(error, ERROR_STORAGE, "Cannot lock the database %s: %s.", path,
                     strerror(errno));
}

static bool open_readers(Database *database, const char *path, Error *error) {
    struct stat before, after;
    bool existed = stat(path, &before) == 0;
    /* Another user's files would shut the writer out. SQLite gives root's to the database's owner.
     */
    bool is_guest = !database->writer && existed && geteuid() != 0 && geteuid() != before.st_uid;
    for (int i = 0; i < DATABASE_READERS; i++) {
        int format;
        database->readers[i] = format_open_reader(
            path, is_guest ? READER_LEAVES_NO_FILE : READER_FOLLOWS_WRITER, &format, error);
        if (!database->readers[i] || !format_view_as_current(database->readers[i], format, error))
            return false;
    }
    if (!existed || stat(path, &after) != 0 || after.st_ino != before.st_ino)
        return error_set(error, ERROR_BUSY, "%s was replaced while it was being opened. Try again.",
                         path);
    return true;
}

bool database_open(Database *database, const char *path, bool read_only, Error *error) {
    *database = (Database){.lock_file = -1};
    pthread_mutex_init(&database->reader_lock, NULL);
    pthread_cond_init(&database->reader_free, NULL);
    pthread_mutex_init(&database->next_lock, NULL);
    pthread_mutex_init(&database->writer_lock, NULL);
    if (!read_only && (!lock_for_writing(database, path, error) ||
                       !(database->writer = format_open_writer(path, error))))
        return false;
    return open_readers(database, path, error);
}

void database_close(Database *database) {
    for (int i = 0; i < DATABASE_READERS; i++)
        sqlite3_close(database->readers[i]);
    sqlite3_close(database->writer); /* the last to close removes the log */
    if (database->lock_file >= 0)
        close(database->lock_file);
    pthread_mutex_destroy(&database->writer_lock);
    pthread_mutex_destroy(&database->next_lock);
    pthread_cond_destroy(&database->reader_free);
    pthread_mutex_destroy(&database->reader_lock);
}

/* A rollback can itself run out of memory, and leave its transaction open. */
static bool begin(sqlite3 *db, const char *sql, Error *error) {
    return (sqlite3_get_autocommit(db) || sql_script(db, "ROLLBACK", error)) &&
           sql_script(db, sql, error);
}

sqlite3 *database_begin_read(Database *database, ReadKind kind, Error *error) {
    int first = (int)kind * DATABASE_READERS_OF_KIND, reader = first;
    pthread_mutex_lock(&database->reader_lock);
    while (database->reader_busy[reader]) {
        if (++reader < first + DATABASE_READERS_OF_KIND)
            continue;
        pthread_cond_wait(&database->reader_free, &database->reader_lock);
        reader = first;
    }
    database->reader_busy[reader] = true;
    pthread_mutex_unlock(&database->reader_lock);
    sqlite3 *db = database->readers[reader];
    if (begin(db, "BEGIN", error))
        return db;
    database_end_read(database, db, false);
    return NULL;
}

bool database_end_read(Database *database, sqlite3 *db, bool ok) {
    sql_finish(db, false, NULL);
    pthread_mutex_lock(&database->reader_lock);
    for (int i = 0; i < DATABASE_READERS; i++)
        if (database->readers[i] == db)
            database->reader_busy[i] = false;
    pthread_cond_broadcast(&database->reader_free);
    pthread_mutex_unlock(&database->reader_lock);
    return ok;
}

static void lock_writer(Database *database) {
    pthread_mutex_lock(&database->next_lock);
    pthread_mutex_lock(&database->writer_lock);
    pthread_mutex_unlock(&database->next_lock);
}

sqlite3 *database_begin_write(Database *database, WriteKind kind, Error *error) {
    if (!database->writer) {
        error_set(error, ERROR_FORBIDDEN, "This server is read-only. Send changes to the writer.");
        return NULL;
    }
    lock_writer(database);
    sqlite3_wal_autocheckpoint(database->writer,
                               kind == WRITE_DURABLE ? 0 : LOG_PAGES_BEFORE_CHECKPOINT);
    if (begin(database->writer,
              kind != WRITE_LOSABLE ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                    : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE",
              error))
        return database->writer;
    database_end_write(database, false, error);
    return NULL;
}

bool database_end_write(Database *database, bool ok, Error *error) {
    ok = sql_finish(database->writer, ok, error);
    pthread_mutex_unlock(&database->writer_lock);
    return ok;
}

/* A delete must write to the log before it frees anything. So that it works on a full disk, blocks
 * are set aside past the log's end, where the file system can do that. It rewrites about 9 bytes of
 * page lists for each page of 8 KB. */
static void reserve_log(const Database *database) {
    enum { FIXED_BYTES = 256 << 10, SHARE_OF_DATABASE = 512 };
    const char *path = sqlite3_filename_wal(sqlite3_db_filename(database->writer, "main"));
    int log = open(path, O_WRONLY | O_CLOEXEC);
    if (log < 0)
        return;
    struct stat file;
    if (fstat(database->lock_file, &file) == 0)
        fallocate(log, FALLOC_FL_KEEP_SIZE, 0, FIXED_BYTES + file.st_size / SHARE_OF_DATABASE);
    close(log);
}

/* Moves the log into the database and empties it, unless a long read still needs it. */
static bool checkpoint(const Database *database) {
    sqlite3 *db = database->writer;
    sqlite3_busy_timeout(db, CHECKPOINT_WAIT_MILLISECONDS);
    int status = sqlite3_wal_checkpoint_v2(db, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(db, SQL_BUSY_MILLISECONDS);
    reserve_log(database);
    return status == SQLITE_OK;
}

static bool vacuum(const Database *database) {
    sqlite3 *db = database->writer;
    Error error;
    int64_t before = INT64_MAX, unused;
    for (int pages = MOST_VACUUM_PAGES; pages >= FEWEST_VACUUM_PAGES;) {
        if (!checkpoint(database) ||
            !sql_number(db, "PRAGMA freelist_count", NULL, &unused, &error))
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

bool database_tidy(Database *database) {
    assert(database->writer);
    Error ignored;
    lock_writer(database);
    bool done =
        begin(database->writer, "PRAGMA synchronous = NORMAL", &ignored) && vacuum(database);
    pthread_mutex_unlock(&database->writer_lock);
    return done;
}
