/* The names under which clients know one state of a dataset. */
#ifndef SERVER_ROUTES_VERSION_H
#define SERVER_ROUTES_VERSION_H

#include "server/datasets/catalog.h"

/* The description's `version`, from the version of the stored lines. It also stands for this
 * release's way of answering, since a URL that holds it is kept for a year. Returns `version`. */
const char *route_version(const char *stored, char version[STORE_VERSION_SIZE]);

/* The ETag of the entry's description, without quotes. Returns `tag`. */
const char *route_entry_tag(const CatalogEntry *entry, char tag[STORE_VERSION_SIZE]);

#endif
