/* A segment is an immutable part of a live dataset: the rows of one batch, or of several merged.
 *
 * A row is a point, or with a y of NaN a missing value, at which its line breaks. Its key is its
 * time, or else its x. Along a line keys rise, unless the dataset has none (live/manifest.h). A
 * segment has all that is known of each of its lines but their earlier rows, so the latest to list
 * a line speaks for it. */
#ifndef SERVER_LIVE_SEGMENT_H
#define SERVER_LIVE_SEGMENT_H

#include "server/read/state/builder.h"

#include <stdatomic.h>

/* It is stored as it lies in memory. */
typedef struct {
    int64_t number; /* lines are numbered as they first appear, and listed in that order */
    /* The last key of the line's rows and of its points, here or in earlier segments. -INFINITY
     * with none, and otherwise 0 in a dataset without keys. */
    double newest_row, newest_point;
} SegmentLine;

/* Reference-counted. */
typedef struct {
    atomic_size_t references;
    Builder rows;
    SegmentLine *lines;
    size_t line_capacity;
    /* The rest is set by segment_seal. */
    uint32_t *first_row; /* by line, and then the count of rows */
    uint32_t missing_rows;
    double first_key, last_key;      /* of its own rows */
    double newest_row, newest_point; /* the greatest among its lines */
    double stalest_point;            /* the least `newest_point` that is finite */
} Segment;

/* An empty one, to be filled and then sealed. */
Segment *segment_create(bool has_times, Error *error);
const Segment *segment_retain(const Segment *segment);
void segment_release(const Segment *segment);

/* Adds a line, with an id that is new here and a number above the others. */
bool segment_add_line(Segment *segment, Cell id, SegmentLine line, Error *error);

/* Gives the last line a group and attributes that it lacks, from a line of `source`. Sets
 * `*changed`, unless that is NULL, if there is any such. */
bool segment_add_attributes(Segment *segment, const Builder *source, uint32_t line, bool *changed,
                            Error *error);

/* Makes sure that it has each attribute of `source`, if only as a name. */
bool segment_add_columns(Segment *segment, const Builder *source, Error *error);

/* Raises a line's `newest_row` and `newest_point` to those of these rows. */
void segment_note_newest(Segment *segment, uint32_t line, size_t first, size_t end, bool is_keyed);

bool segment_seal(Segment *segment, Error *error);

size_t segment_bytes(const Segment *segment);

static inline uint32_t segment_line_count(const Segment *segment) {
    return (uint32_t)segment->rows.pending_count;
}

static inline double *segment_keys_of(const Builder *rows) {
    return rows->has_times ? rows->time : rows->x;
}

static inline const double *segment_keys(const Segment *segment) {
    return segment_keys_of(&segment->rows);
}

/* The first line whose number is at least this, or the count of lines. */
uint32_t segment_find_number(const Segment *segment, int64_t number);

/* The line's first row whose key is at least this, or the end of its rows. */
uint32_t segment_find_key(const Segment *segment, uint32_t line, double key);

#endif
