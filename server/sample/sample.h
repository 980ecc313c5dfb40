/* Synthetic datasets, as CSV. The same arguments give the same bytes on every machine. */
#ifndef SERVER_SAMPLE_SAMPLE_H
#define SERVER_SAMPLE_SAMPLE_H

#include "server/base/source.h"

#include <stdint.h>

typedef struct {
    const char *name; /* "lanes", "seasons" or "fleet" */
    uint32_t lines;   /* 0 for the sample's default */
    uint32_t points;  /* for each line; 0 for the sample's default */
    uint64_t seed;
} SampleOptions;

/* Which times of the fleet are written: Unix seconds, with both ends included. An end that is not
 * given follows from the number of points. */
typedef struct {
    bool has_from, has_to;
    double from, to;
} SampleRange;

enum { SAMPLE_DEFAULT_SEED = 1, SAMPLE_MAX_LINES = 10000000, SAMPLE_MAX_POINTS = 100000 };

/* The name of each sample that is whole, unlike the fleet; NULL past the last. */
const char *sample_name(size_t index);

/* Opens a stream that writes the CSV as it is read. Close it with sample_close. */
bool sample_open(const SampleOptions *options, Source *source, Error *error);
bool sample_open_range(const SampleOptions *options, SampleRange range, Source *source,
                       Error *error);
void sample_close(Source *source);

#endif
