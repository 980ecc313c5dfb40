/* Which lines and points a request is about. `where` is judged on whole lines, and the boxes on
 * what the times leave of them. */
#ifndef SERVER_FILTER_FILTER_H
#define SERVER_FILTER_FILTER_H

#include "engine/geometry/view.h"
#include "server/base/bytes.h"

enum { FILTER_MOST_BOXES = 16 };

typedef struct {
    Box box;
    bool avoid;
} FilterBox;

typedef struct {
    const char *where; /* borrowed, or NULL */
    bool has_from, has_to;
    double from, to;
    int box_count;
    FilterBox boxes[FILTER_MOST_BOXES];
} Filter;

static inline bool filter_is_empty(const Filter *filter) {
    return !filter->where && !filter->has_from && !filter->has_to && !filter->box_count;
}

/* Appends a text that differs for any two filters that may, and nothing for an empty one. Every
 * cache key gets the filter from here. */
bool filter_write_key(const Filter *filter, Bytes *key);

#endif
