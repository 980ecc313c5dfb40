/* The dataset table: listing, adding and removing names. */
#ifndef SERVER_STORE_NAMES_H
#define SERVER_STORE_NAMES_H

#include "server/store/database.h"
#include "server/store/record.h"

/* As store_list, store_put and store_delete. */
bool names_list(Database *database, Records *records, Error *error);
bool names_put(Database *database, const Record *record, const Content *content,
               const Ranking *ranking, Job *job, Error *error);
bool names_delete(Database *database, const char *name, Error *error);

/* Removes any lines that an early write left without a name. False if it could not. */
bool names_sweep(Database *database);

/* The rest is for use inside a write. */

/* Adds the name, or points it to another version, whose row of `content` must be there. */
bool names_write(sqlite3 *db, const Record *record, Error *error);

/* Removes a name, and with it all lines that nothing uses any more, except those of `kept` and any
 * that are being written early. */
bool names_remove(Database *database, const char *name, const char *kept, Error *error);

/* Whether nothing uses a row of `content`. */
#define NAMES_UNUSED                                                                               \
    " NOT EXISTS (SELECT 1 FROM dataset d WHERE d.version = content.version)"                      \
    " AND NOT EXISTS (SELECT 1 FROM manifest WHERE upload = content.version)"

#endif
