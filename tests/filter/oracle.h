/* Random filters, and what they leave, worked out from the manual alone. */
#ifndef TESTS_FILTER_ORACLE_H
#define TESTS_FILTER_ORACLE_H

#include "tests/filter/world.h"

/* Writes a filter as "&name=value..." and takes out of `world` the points that it removes. Returns
 * how many lines are left. */
int oracle_filter(World *world, uint64_t *seed, Bytes *query);

/* Appends a text to a query, with every byte but letters and digits escaped. */
void query_append(Bytes *query, const char *text);

#endif
