/* The derived table: values that can be computed again, under a bound, least recently used out. */
#ifndef SERVER_STORE_DERIVED_H
#define SERVER_STORE_DERIVED_H

#include "server/base/bytes.h"
#include "server/store/database.h"
#include "server/store/derived_key.h"

/* As store_fetch, but it does not count as a use. */
bool derived_fetch(Database *database, const DerivedKey *key, Bytes *value, Error *error);

/* The rest are called inside a write. `limit` is the table's bound, in bytes. */
bool derived_write(sqlite3 *db, size_t limit, const DerivedKey *key, const void *value, size_t size,
                   Error *error);
bool derived_touch(sqlite3 *db, const DerivedKey *key, Error *error);
bool derived_trim(sqlite3 *db, size_t limit, Error *error);

#endif
