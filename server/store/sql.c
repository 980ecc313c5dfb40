#include "server/store/sql.h"

#include "server/base/bytes.h"

#include <errno.h>
#include <string.h>

bool sql_fail(sqlite3 *db, int status, Error *error) {
    int primary = status & 0xff;
    bool from_system = db && (primary == SQLITE_IOERR || primary == SQLITE_CANTOPEN);
    int cause = from_system ? sqlite3_system_errno(db) : 0;
    if (primary == SQLITE_NOMEM || status == SQLITE_IOERR_NOMEM)
        return error_memory(error);
    if (primary == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT)
        return error_set(
            error, ERROR_STORAGE,
            "The disk that holds the database is full. Free some space and try again.");
    if (primary == SQLITE_CORRUPT || primary == SQLITE_NOTADB)
        return error_set(error, ERROR_DAMAGED, "The database file is damaged. Restore a backup.");
    if (primary == SQLITE_BUSY)
        return error_set(error, ERROR_BUSY, "Another program has locked the database. Try again.");
    char buffer[128];
    if (cause)
        return error_set(error, ERROR_STORAGE, "The database failed: %s (%s).",
                         sqlite3_errstr(status), strerror_r(cause, buffer, sizeof buffer));
    bool detailed = db && sqlite3_extended_errcode(db) == status;
    return error_set(error, ERROR_STORAGE, "The database failed: %s.",
                     detailed ? sqlite3_errmsg(db) : sqlite3_errstr(status));
}

static int bind(sqlite3_stmt *statement, int place, const SqlValue *value) {
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, place, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(statement, place, value->bytes, -1, SQLITE_STATIC);
    default:
        return sqlite3_bind_blob64(statement, place, value->size ? value->bytes : "", value->size,
                                   SQLITE_STATIC);
    }
}

Query sql_query(sqlite3 *db, const char *sql, const SqlValue *values) {
    Query query = {.db = db};
    query.status = sqlite3_prepare_v2(db, sql, -1, &query.statement, NULL);
    for (int i = 0; values && values[i].type && query.status == SQLITE_OK; i++)
        query.status = bind(query.statement, i + 1, &values[i]);
    return query;
}

bool sql_row(Query *query) {
    if (query->status == SQLITE_OK || query->status == SQLITE_ROW)
        query->status = sqlite3_step(query->statement);
    return query->status == SQLITE_ROW;
}

int64_t sql_integer(Query *query, int column) {
    return sqlite3_column_int64(query->statement, column);
}

/* SQLite gives NULL both for an empty value and when it is out of memory. */
static const void *or_empty(Query *query, const void *value) {
    if (!value && sqlite3_errcode(query->db) == SQLITE_NOMEM)
        query->status = SQLITE_NOMEM;
    return value ? value : "";
}

const char *sql_text(Query *query, int column) {
    return or_empty(query, sqlite3_column_text(query->statement, column));
}

const void *sql_blob(Query *query, int column, size_t *size) {
    const void *bytes = sqlite3_column_blob(query->statement, column);
    const void *safe = or_empty(query, bytes);
    *size = bytes ? (size_t)sqlite3_column_bytes(query->statement, column) : 0;
    return safe;
}

bool sql_end(Query *query, Error *error) {
    int status = query->status;
    bool ok = status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE ||
              sql_fail(query->db, status, error);
    sqlite3_finalize(query->statement);
    return ok;
}

bool sql_run(sqlite3 *db, const char *sql, const SqlValue *values, Error *error) {
    Query query = sql_query(db, sql, values);
    while (sql_row(&query))
        continue;
    return sql_end(&query, error);
}

bool sql_number(sqlite3 *db, const char *sql, const SqlValue *values, int64_t *number,
                Error *error) {
    Query query = sql_query(db, sql, values);
    *number = sql_row(&query) ? sql_integer(&query, 0) : 0;
    return sql_end(&query, error);
}

bool sql_script(sqlite3 *db, const char *sql, Error *error) {
    int status = sqlite3_exec(db, sql, NULL, NULL, NULL);
    return status == SQLITE_OK || sql_fail(db, status, error);
}

bool sql_finish(sqlite3 *db, bool ok, Error *error) {
    if (ok && sql_script(db, "COMMIT", error))
        return true;
    if (!sqlite3_get_autocommit(db))
        sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
    return false;
}

sqlite3 *sql_open(const char *path, int flags, const char *parameters, Error *error) {
    Bytes uri = {0};
    bytes_text(&uri, path[0] == '/' ? "file://" : "file:./");
    for (const char *c = path; *c; c++)
        bytes_format(&uri, strchr("%?#", *c) ? "%%%02x" : "%c", *c);
    sqlite3 *db = NULL;
    flags |= SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    int status = bytes_format(&uri, "?%s", parameters) ? sqlite3_open_v2(uri.data, &db, flags, NULL)
                                                       : SQLITE_NOMEM;
    bytes_clear(&uri);
    if (status != SQLITE_OK) {
        sql_fail(db, status, error);
        sqlite3_close(db);
        return NULL;
    }
    sqlite3_extended_result_codes(db, 1);
    sqlite3_busy_timeout(db, SQL_BUSY_MILLISECONDS);
    return db;
}

bool sql_copy(sqlite3 *from, sqlite3 *to, Job *job, Error *error) {
    enum { PAGES_PER_STEP = 1024 };
    sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
    if (!backup)
        return sql_fail(to, sqlite3_extended_errcode(to), error);
    int status;
    bool cancelled = false;
    while (!cancelled && (status = sqlite3_backup_step(backup, PAGES_PER_STEP)) == SQLITE_OK) {
        double left = (double)sqlite3_backup_remaining(backup) / sqlite3_backup_pagecount(backup);
        if (job && job->progress)
            job->progress(job->context, "copy", 1 - left);
        cancelled = job && job->cancelled && job->cancelled(job->context);
    }
    sqlite3_backup_finish(backup);
    if (cancelled)
        return error_set(error, ERROR_CANCELLED, "The work was cancelled.");
    return status == SQLITE_DONE || sql_fail(to, status, error);
}
