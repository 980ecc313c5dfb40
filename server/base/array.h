/* Growing arrays. */
#ifndef SERVER_BASE_ARRAY_H
#define SERVER_BASE_ARRAY_H

#include "engine/base/error.h"

#include <stddef.h>

#define ARRAY_COUNT(array) (sizeof(array) / sizeof *(array))

/* Resizes the array whose pointer is at `address`. On failure the array is left as it was. */
bool array_resize(void *address, size_t count, size_t item_size, Error *error);

/* Grows it by half, or to `needed` items if that is more. */
bool array_grow(void *address, size_t *capacity, size_t needed, size_t item_size, Error *error);

static inline bool array_reserve(void *address, size_t *capacity, size_t needed, size_t item_size,
                                 Error *error) {
    return needed <= *capacity || array_grow(address, capacity, needed, item_size, error);
}

/* Orders doubles, none of them NaN, for qsort. */
int array_compare_doubles(const void *a, const void *b);

/* How many of these rising values are below `limit`. It is quickest where few are. */
size_t array_count_below(const double *values, size_t count, double limit);

#endif
