/* A live dataset as the store takes and gives it. The store does not look inside the bytes. */
#ifndef SERVER_STORE_SEGMENTS_FORM_H
#define SERVER_STORE_SEGMENTS_FORM_H

#include "server/base/bytes.h"
#include "server/store/record.h"

typedef struct {
    int64_t number;
    Bytes bytes;
} StoredSegment;

/* It owns all that it points to. */
typedef struct {
    Bytes manifest;
    char upload_version[STORE_VERSION_SIZE]; /* empty unless a plain upload is among the segments */
    Content upload;
    StoredSegment *items;
    size_t count;
} StoredSegments;

/* One step from a state of a dataset to the next. It borrows all that it points to. */
typedef struct {
    const Record *record;
    bool replaces;   /* all that the name stood for, rather than going on from it */
    bool is_durable; /* a merge need not be, since losing it loses nothing */
    Bytes manifest;
    const char *upload_version; /* or empty */
    StoredSegment added;        /* with no bytes if there is none */
    int64_t *dropped;           /* numbers */
    size_t dropped_count;
} SegmentsChange;

void stored_segments_clear(StoredSegments *stored);

#endif
