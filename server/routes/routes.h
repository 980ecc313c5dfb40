/* Every route of the HTTP API. docs/api.md is the reference. */
#ifndef SERVER_ROUTES_ROUTES_H
#define SERVER_ROUTES_ROUTES_H

#include "server/datasets/catalog.h"
#include "server/http/http.h"

/* What the handlers take as their context. */
typedef struct {
    Catalog *catalog;
    Cache *cache;              /* with a budget of 0 it still shares work in flight */
    const Memo *memo;          /* the cache's, or NULL when it keeps nothing */
    uint64_t max_upload_bytes; /* after decompression; 0 for no limit */
    uint64_t max_pixels;       /* of a full view; 0 for no limit but that on each side */
} Service;

extern const HttpRoute ROUTES[];
extern const size_t ROUTE_COUNT;

#endif
