/* Uploads of any size, from the lanes sample. The caller clears them. */
#ifndef TESTS_DAEMON_LANES_H
#define TESTS_DAEMON_LANES_H

#include "tests/support/support.h"

/* A box that holds most of the sample. Digits added to it give others that are nearly the same. */
#define LANES_BOX "-170,-80,170,80.0"

Bytes lanes_csv(uint32_t lines, uint32_t points, uint64_t seed);
Bytes lanes_gzip(const Bytes *csv);

#endif
