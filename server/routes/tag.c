#include "config.h"

#include "server/routes/tag.h"

#include "server/routes/endpoint.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

enum { TEXT_SIZE = 256 };

const char *route_tag(const void *key, size_t size, char tag[ROUTE_TAG_SIZE]) {
    XXH128_hash_t hash = XXH3_128bits(key, size);
    snprintf(tag, ROUTE_TAG_SIZE, "%016" PRIx64 "%016" PRIx64, (uint64_t)hash.high64,
             (uint64_t)hash.low64);
    return tag;
}

const char *route_entry_tag(const CatalogEntry *entry, char tag[ROUTE_TAG_SIZE]) {
    /* A live dataset's version covers its report, which may be provisional. */
    const char *report = entry->live.feed ? "" : entry->summary.report;
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "%s %s %s %d %" PRId64 " %" PRIx64, entry->name, entry->version,
             PACKAGE_VERSION, ANSWER_VERSION, entry->stored,
             (uint64_t)XXH3_64bits(report, strlen(report)));
    return route_tag(text, strlen(text), tag);
}
