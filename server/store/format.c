#include "server/store/format.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* "LnLt" */
enum { APPLICATION_ID = 0x4c6e4c74 };

/* Places in the header of a SQLite file. */
enum { HEADER_SIZE = 100, HEADER_READ_VERSION = 19, HEADER_FORMAT = 60, HEADER_APPLICATION = 68 };

static const char *const MIGRATIONS[] = {
#include "schema/migrations.inc"
};

int format_current(void) {
    return sizeof MIGRATIONS / sizeof *MIGRATIONS;
}

static bool check_identity(const char *path, int64_t application, int64_t format, Error *error) {
    if (application != APPLICATION_ID || format < 1)
        return error_set(error, ERROR_STORAGE,
                         "%s is not a linelight database. It was left untouched: choose another "
                         "path.",
                         path);
    if (format > format_current())
        return error_set(error, ERROR_STORAGE,
                         "%s is from a newer release of linelight (format %lld; this one reads up "
                         "to %d). It was left untouched: upgrade linelight.",
                         path, (long long)format, format_current());
    return true;
}

static int32_t big_endian(const uint8_t *bytes) {
    return (int32_t)((uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3]);
}

/* It goes through SQLite's own descriptor, because closing any other would drop the POSIX locks
 * that this process holds on the file. */
static bool read_header(const char *path, uint8_t header[HEADER_SIZE], Error *error) {
    sqlite3 *db = sql_open(path, SQLITE_OPEN_READONLY, "", error);
    if (!db)
        return false;
    sqlite3_file *file = NULL;
    int status = sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    if (status == SQLITE_OK)
        status = file->pMethods->xRead(file, header, HEADER_SIZE, 0);
    sqlite3_close(db);
    return status == SQLITE_OK || status == SQLITE_IOERR_SHORT_READ ||
           sql_fail(NULL, status, error);
}

/* Leaves `header` alone for an empty file. */
static bool probe(const char *path, uint8_t header[HEADER_SIZE], Error *error) {
    struct stat file;
    if (stat(path, &file) != 0)
        return error_set(error, ERROR_STORAGE, "Cannot open the database %s: %s.", path,
                         strerror(errno));
    if (!S_ISREG(file.st_mode))
        return check_identity(path, 0, 0, error);
    if (file.st_size == 0)
        return true;
    if (!read_header(path, header, error))
        return false;
    bool is_sqlite = memcmp(header, "SQLite format 3", 16) == 0;
    return check_identity(path, is_sqlite ? big_endian(header + HEADER_APPLICATION) : 0,
                          big_endian(header + HEADER_FORMAT), error);
}

bool format_probe(const char *path, Error *error) {
    uint8_t header[HEADER_SIZE] = {0};
    return probe(path, header, error);
}

/* The header may be behind the write-ahead log, so SQLite is asked as well. 0 is an empty file. */
static bool read_format(sqlite3 *db, const char *path, int *format, Error *error) {
    int64_t pages, application, version;
    if (!sql_number(db, "PRAGMA page_count", NULL, &pages, error) ||
        !sql_number(db, "PRAGMA application_id", NULL, &application, error) ||
        !sql_number(db, "PRAGMA user_version", NULL, &version, error))
        return false;
    *format = (int)version;
    return pages == 0 || check_identity(path, application, version, error);
}

/* The pragma would write a first page at once, outside the transaction and with no application id,
 * so that a crash could leave a file that is not ours. Inside a transaction it is ignored. */
static bool create(sqlite3 *db, const char *path, Error *error) {
    sqlite3 *blank = sql_open(path, SQLITE_OPEN_READWRITE, "mode=memory", error);
    char sql[160];
    snprintf(sql, sizeof sql,
             "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL;"
             "PRAGMA application_id = %d; PRAGMA user_version = 1",
             APPLICATION_ID);
    bool ok = blank && sql_script(blank, sql, error) && sql_script(blank, MIGRATIONS[0], error) &&
              sql_copy(blank, db, NULL, error);
    sqlite3_close(blank);
    return ok;
}

/* All the steps are one transaction. Foreign keys are still off, so a step may rebuild a table. */
static bool migrate(sqlite3 *db, int format, Error *error) {
    if (format == format_current())
        return true;
    bool ok = sql_script(db, "BEGIN IMMEDIATE", error);
    for (int step = format; ok && step < format_current(); step++)
        ok = sql_script(db, MIGRATIONS[step], error);
    char sql[64];
    snprintf(sql, sizeof sql, "PRAGMA user_version = %d", format_current());
    return sql_finish(db, ok && sql_script(db, sql, error), error);
}

static bool use_log(sqlite3 *db, const char *path, Error *error) {
    Query query = sql_query(db, "PRAGMA journal_mode = WAL", NULL);
    bool granted = sql_row(&query) && strcmp(sql_text(&query, 0), "wal") == 0;
    sql_row(&query); /* the last step commits */
    if (!sql_end(&query, error))
        return false;
    return granted || error_set(error, ERROR_STORAGE,
                                "%s cannot have a write-ahead log. Put it on a local disk.", path);
}

enum { BESIDE_SIZE = PATH_MAX + sizeof "-wal" };

/* SQLite follows links to the database before it names the files beside it. */
static const char *path_beside(const char *path, const char *suffix, char beside[BESIDE_SIZE]) {
    char real[PATH_MAX];
    snprintf(beside, BESIDE_SIZE, "%s%s", realpath(path, real) ? real : path, suffix);
    return beside;
}

/* SQLite would open such a file for reading instead, and then fail each write. */
static bool check_writable_beside(const char *path, const char *suffix, Error *error) {
    char beside[BESIDE_SIZE];
    return faccessat(AT_FDCWD, path_beside(path, suffix, beside), R_OK | W_OK, AT_EACCESS) == 0 ||
           errno == ENOENT ||
           error_set(error, ERROR_STORAGE,
                     "Cannot write %s: %m. Give it the owner and the mode of the database.",
                     beside);
}

sqlite3 *format_open_writer(const char *path, Error *error) {
    bool usable = format_probe(path, error) && check_writable_beside(path, "-wal", error) &&
                  check_writable_beside(path, "-shm", error);
    sqlite3 *db = usable ? sql_open(path, SQLITE_OPEN_READWRITE, "", error) : NULL;
    if (!db)
        return NULL;
    /* Closing would otherwise move a newer release's log into its file. */
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    /* Debian turns secure_delete on, with which a delete needs as much disk as it frees. */
    static const char settings[] =
        "PRAGMA foreign_keys = ON; PRAGMA secure_delete = OFF;"
        "PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 4194304";
    int format = 0;
    bool ok = read_format(db, path, &format, error) &&
              sql_script(db, "PRAGMA synchronous = EXTRA", error) &&
              (format > 0 || create(db, path, error)) && migrate(db, format ? format : 1, error) &&
              use_log(db, path, error) && sql_script(db, settings, error);
    if (!ok) {
        sqlite3_close(db);
        return NULL;
    }
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    return db;
}

int64_t format_log_size(const char *path) {
    char log[BESIDE_SIZE];
    struct stat file;
    return stat(path_beside(path, "-wal", log), &file) == 0 ? file.st_size : -1;
}

static sqlite3 *open_reader(const char *path, const char *parameters, int *format, Error *error) {
    sqlite3 *db = sql_open(path, SQLITE_OPEN_READONLY, parameters, error);
    if (db && read_format(db, path, format, error) &&
        check_identity(path, APPLICATION_ID, *format, error))
        return db;
    sqlite3_close(db);
    return NULL;
}

sqlite3 *format_open_reader(const char *path, FormatReader reader, int *format, Error *error) {
    uint8_t header[HEADER_SIZE] = {0};
    if (!probe(path, header, error))
        return NULL;
    bool is_stopped = header[HEADER_READ_VERSION] == 2 && format_log_size(path) < 0;
    if (is_stopped && reader == READER_LEAVES_NO_FILE)
        return open_reader(path, "immutable=1", format, error);
    sqlite3 *db = open_reader(path, "", format, error);
    /* A read-only folder cannot take the files. */
    if (!db && error->kind == ERROR_STORAGE && is_stopped)
        db = open_reader(path, "immutable=1", format, error);
    return db;
}

/* A temporary view hides the table of its name. These still hold if a writer migrates the file. */
bool format_view_as_current(sqlite3 *db, int format, Error *error) {
    _Static_assert(sizeof MIGRATIONS / sizeof *MIGRATIONS == 2,
                   "each older format needs its views");
    static const char FORMAT_1[] =
        "PRAGMA temp_store = MEMORY;"
        "CREATE TEMP VIEW content AS SELECT *, 0, 0, 0, 0, 0, 0.0, 0.0 FROM main.content;"
        "CREATE TEMP VIEW manifest(name, upload, retain) AS SELECT 0, 0, 0 WHERE 0;"
        "CREATE TEMP VIEW round_the_world AS SELECT version FROM main.content"
        " WHERE kind = 0 AND bounds_x1 - bounds_x0 >= 360;"
        "CREATE TEMP VIEW ranking AS SELECT rowid AS rowid, * FROM main.ranking"
        " WHERE version NOT IN round_the_world;"
        "CREATE TEMP VIEW derived AS SELECT * FROM main.derived WHERE version NOT IN "
        "round_the_world"
        " AND NOT (kind = 'phi' AND instr(options, '&rank_bbox=') > 0)";
    return format == format_current() || sql_script(db, FORMAT_1, error);
}
