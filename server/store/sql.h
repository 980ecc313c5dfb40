/* A thin layer over SQLite that remembers the first failure, so a query is checked once. */
#ifndef SERVER_STORE_SQL_H
#define SERVER_STORE_SQL_H

#include "engine/base/job.h"

#include <sqlite3.h>
#include <stddef.h>
#include <stdint.h>

/* Only another process, such as the sqlite3 shell, can make a connection wait. */
enum { SQL_BUSY_MILLISECONDS = 5000 };

/* Borrowed until the query ends. */
typedef struct {
    int type; /* SQLITE_INTEGER and so on; 0 ends a list */
    int64_t integer;
    double real;
    const void *bytes;
    size_t size;
} SqlValue;

#define SQL_INTEGER(value) ((SqlValue){.type = SQLITE_INTEGER, .integer = (int64_t)(value)})
#define SQL_REAL(value) ((SqlValue){.type = SQLITE_FLOAT, .real = (value)})
#define SQL_TEXT(value) ((SqlValue){.type = SQLITE_TEXT, .bytes = (value)})
#define SQL_BLOB(data, length) ((SqlValue){.type = SQLITE_BLOB, .bytes = (data), .size = (length)})
#define SQL_VALUES(...) ((const SqlValue[]){__VA_ARGS__, {0}})

typedef struct {
    sqlite3 *db;
    sqlite3_stmt *statement;
    int status;
} Query;

/* `values` may be NULL. Every query must be ended. */
Query sql_query(sqlite3 *db, const char *sql, const SqlValue *values);

/* Steps to the next row. False at the end, and after any failure. */
bool sql_row(Query *query);

/* Columns of the current row, valid until the next step and never NULL. */
int64_t sql_integer(Query *query, int column);
const char *sql_text(Query *query, int column);
const void *sql_blob(Query *query, int column, size_t *size);

/* False if anything in the query failed. */
bool sql_end(Query *query, Error *error);

/* One statement, to its end. */
bool sql_run(sqlite3 *db, const char *sql, const SqlValue *values, Error *error);

/* The first column of the first row, or 0 with no row. */
bool sql_number(sqlite3 *db, const char *sql, const SqlValue *values, int64_t *number,
                Error *error);

/* Any number of statements, with no values. */
bool sql_script(sqlite3 *db, const char *sql, Error *error);

/* Commits if `ok`, and rolls back otherwise or if that fails. Returns whether it committed. */
bool sql_finish(sqlite3 *db, bool ok, Error *error);

/* `path` is a file's name, whatever it looks like, and `parameters` are those of a SQLite URI. One
 * thread at a time may use the connection. */
sqlite3 *sql_open(const char *path, int flags, const char *parameters, Error *error);

/* Replaces all of `to` with `from`, in one transaction. The job, which may be NULL, gets progress.
 */
bool sql_copy(sqlite3 *from, sqlite3 *to, Job *job, Error *error);

/* Explains a SQLite result code, and returns false. */
bool sql_fail(sqlite3 *db, int status, Error *error);

#endif
