/* Large zeroed arrays that start on a cache line. */
#ifndef ENGINE_BASE_ALIGNED_H
#define ENGINE_BASE_ALIGNED_H

#include <stddef.h>

/* NULL when out of memory. */
void *aligned_create(size_t count, size_t size);
void aligned_destroy(void *table);

#endif
