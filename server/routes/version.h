/* The name under which clients know one state of a dataset. */
#ifndef SERVER_ROUTES_VERSION_H
#define SERVER_ROUTES_VERSION_H

#include "server/datasets/catalog.h"

/* The ETag of the entry's description, without quotes. Returns `tag`. */
const char *route_entry_tag(const CatalogEntry *entry, char tag[STORE_VERSION_SIZE]);

#endif
