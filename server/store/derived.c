#include "server/store/derived.h"

#include "server/store/layout.h"

#include <string.h>

/* What a row costs beyond its value and options. Counting it generously also bounds the number of
 * rows, and so the time to sum their costs. */
enum { ROW_OVERHEAD = 2048 };

#define KEY_VALUES(key)                                                                            \
    SQL_TEXT((key)->version), SQL_TEXT((key)->kind), SQL_TEXT((key)->options),                     \
        SQL_TEXT((key)->method)
#define KEY_MATCHES " version = ? AND kind = ? AND options = ? AND method = ?"
#define NEXT_USE " (SELECT coalesce(max(used), 0) + 1 FROM derived)"

static int64_t checksum_of(const DerivedKey *key, const void *value, size_t size) {
    uint64_t seed = layout_seed(layout_seed(0, key->version), key->kind);
    return layout_checksum(layout_seed(layout_seed(seed, key->options), key->method), value, size);
}

static bool read_value(sqlite3 *db, const DerivedKey *key, Bytes *value, Error *error) {
    Query query = sql_query(db, "SELECT checksum, bytes FROM derived WHERE" KEY_MATCHES,
                            SQL_VALUES(KEY_VALUES(key)));
    bool found = sql_row(&query), sound = false;
    if (found) {
        size_t size;
        const void *bytes = sql_blob(&query, 1, &size);
        sound = sql_integer(&query, 0) == checksum_of(key, bytes, size);
        bytes_append(value, bytes, size);
    }
    if (!sql_end(&query, error))
        return false;
    if (!found)
        return error_set(error, ERROR_NOT_FOUND, "No such %s is stored.", key->kind);
    if (!sound)
        return error_set(error, ERROR_DAMAGED, "A stored %s fails its checksum.", key->kind);
    return !value->failed || error_memory(error);
}

bool derived_fetch(Database *database, const DerivedKey *key, Bytes *value, Error *error) {
    *value = (Bytes){0};
    sqlite3 *db = database_begin_read(database, READ_SHORT, error);
    if (!db || !database_end_read(database, db, read_value(db, key, value, error))) {
        bytes_clear(value);
        return false;
    }
    return true;
}

bool derived_touch(sqlite3 *db, const DerivedKey *key, Error *error) {
    return sql_run(db, "UPDATE derived SET used =" NEXT_USE " WHERE" KEY_MATCHES,
                   SQL_VALUES(KEY_VALUES(key)), error);
}

bool derived_trim(sqlite3 *db, size_t limit, Error *error) {
    Query query = sql_query(db, "SELECT used, cost FROM derived ORDER BY used DESC", NULL);
    uint64_t total = 0;
    int64_t used = 0;
    while (total <= limit && sql_row(&query)) {
        used = sql_integer(&query, 0);
        total += (uint64_t)sql_integer(&query, 1);
    }
    return sql_end(&query, error) &&
           (total <= limit || sql_run(db, "DELETE FROM derived WHERE used <= ?",
                                      SQL_VALUES(SQL_INTEGER(used)), error));
}

bool derived_write(sqlite3 *db, size_t limit, const DerivedKey *key, const void *value, size_t size,
                   Error *error) {
    size_t cost =
        size + 2 * strlen(key->options) + ROW_OVERHEAD; /* the index repeats the options */
    int64_t is_stored;                                  /* a live dataset's version is soon gone */
    if (!sql_number(db, "SELECT 1 FROM content WHERE version = ?",
                    SQL_VALUES(SQL_TEXT(key->version)), &is_stored, error))
        return false;
    if (cost > limit || !is_stored)
        return true;
    /* Others go first, so that the new row takes their pages. */
    return derived_trim(db, limit - cost, error) &&
           sql_run(db, "REPLACE INTO derived VALUES (?, ?, ?, ?," NEXT_USE ", ?, ?, ?)",
                   SQL_VALUES(KEY_VALUES(key), SQL_INTEGER(cost),
                              SQL_INTEGER(checksum_of(key, value, size)), SQL_BLOB(value, size)),
                   error);
}
