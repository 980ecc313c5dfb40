/* Large zeroed tables that start on a cache line. */
#ifndef ENGINE_OUTLIERNESS_TABLE_H
#define ENGINE_OUTLIERNESS_TABLE_H

#include <stddef.h>

/* NULL when out of memory. */
void *table_create(size_t count, size_t size);
void table_destroy(void *table);

#endif
