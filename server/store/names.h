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

#endif
