/* One state of a live dataset: a list of segments, and what holds for them all.
 *
 * A later segment's point replaces an earlier one with its line and key. A missing value replaces
 * nothing. Merging neighbours in the list changes no answer. */
#ifndef SERVER_LIVE_MANIFEST_H
#define SERVER_LIVE_MANIFEST_H

#include "server/live/segment.h"
#include "server/store/record.h"

#include <float.h>

typedef enum {
    MANIFEST_KEYED = 1 << 0,     /* otherwise rows keep the order in which they came */
    MANIFEST_TIMED = 1 << 1,     /* rows have times beside their x */
    MANIFEST_OPEN_KIND = 1 << 2, /* series or plane, as all the points together decide */
    MANIFEST_METRICS = 1 << 3,   /* lines break where they miss a step, as in json/prometheus.h */
    MANIFEST_UPLOADED = 1 << 4,  /* it began as a plain upload (live/upload.h) */
    /* For an upload of format 1, which kept no options: its grid was given, or its view too. */
    MANIFEST_FIXED_GRID = 1 << 5,
    MANIFEST_FIXED_FRAME = 1 << 6,
} ManifestFlag;

/* It is stored as it lies in memory. */
typedef struct {
    int64_t flags;
    int64_t first_warnings; /* how many of the report's come from reading the first batch */
    int64_t next_line, next_segment;
    int64_t lines, points; /* that are left, before gap and resample apply */
    double retain;         /* INFINITY for ever */
} ManifestHead;

typedef struct {
    const Segment *segment;
    int64_t number; /* in the store */
    double floor;   /* rows with a lower key have expired */
} ManifestEntry;

/* The floor that leaves every row, and the number of the segment that is a plain upload. */
#define MANIFEST_NO_FLOOR (-DBL_MAX)
enum { MANIFEST_UPLOAD = 0 };

/* It owns a reference to each segment. Once filled it is immutable. */
typedef struct {
    ManifestHead head;
    char upload[STORE_VERSION_SIZE]; /* the version of that upload, while it is a segment */
    size_t count;
    ManifestEntry entries[]; /* the oldest first */
} Manifest;

/* A copy of `source`, which may be NULL, with room for `more` entries. */
Manifest *manifest_copy(const Manifest *source, size_t more, Error *error);
void manifest_destroy(void *manifest);

/* Puts `segment`, whose reference it takes, in place of the entries from `first` up to `end`. A
 * NULL segment only removes them. It needs room for what it adds. */
void manifest_replace(Manifest *manifest, size_t first, size_t end, const Segment *segment,
                      double floor);

size_t manifest_bytes(const Manifest *manifest);

/* Stored rows, the expired and the replaced among them. */
size_t manifest_rows(const Manifest *manifest);

static inline bool manifest_has(const Manifest *manifest, ManifestFlag flag) {
    return manifest->head.flags & flag;
}

/* The line of one segment. */
typedef struct {
    const ManifestEntry *entry; /* NULL for none */
    uint32_t line;
} Listing;

static inline const SegmentLine *listing_line(Listing listing) {
    return &listing.entry->segment->lines[listing.line];
}

/* Whether it has rows that have not expired, if the listing is its latest. */
static inline bool listing_is_alive(Listing listing) {
    return listing.entry && listing_line(listing)->newest_row >= listing.entry->floor;
}

/* The latest listing of an id. */
Listing manifest_find_id(const Manifest *manifest, Cell id);

#endif
