/* Memory that starts on a cache line, as vectors want it. */
#ifndef ENGINE_BASE_ALIGNED_H
#define ENGINE_BASE_ALIGNED_H

#include <stddef.h>

/* With undefined contents, for free(). NULL when out of memory. */
void *aligned_malloc(size_t size);

/* Two cache lines, which processors fetch together. */
enum { ALIGNED_ARRAY = 128 };

/* A large zeroed array that starts on a multiple of that, for aligned_destroy. NULL when out of
 * memory. */
void *aligned_create(size_t count, size_t size);
void aligned_destroy(void *table);

/* A hint for a large array that is about to be filled, which then takes far fewer page faults. */
void aligned_prefer_huge_pages(void *array, size_t bytes);

/* Rounds up the size of such an array, so that it keeps its huge pages when realloc grows it. */
size_t aligned_fill_huge_pages(size_t bytes);

#endif
