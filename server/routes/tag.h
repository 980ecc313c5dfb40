/* ETags, without their quotes. Each function returns `tag`. */
#ifndef SERVER_ROUTES_TAG_H
#define SERVER_ROUTES_TAG_H

#include "server/datasets/catalog.h"

enum { ROUTE_TAG_SIZE = 33 };

/* Of an answer whose bytes `key` decides. */
const char *route_tag(const void *key, size_t size, char tag[ROUTE_TAG_SIZE]);

/* Of the entry's description. */
const char *route_entry_tag(const CatalogEntry *entry, char tag[ROUTE_TAG_SIZE]);

#endif
