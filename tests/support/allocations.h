/* Fails allocations on demand, in a test program that is linked with $(WRAP_ALLOCATIONS). Shared
 * libraries allocate as usual. */
#ifndef TESTS_SUPPORT_ALLOCATIONS_H
#define TESTS_SUPPORT_ALLOCATIONS_H

#include <stdatomic.h>

/* The allocation that brings this to zero fails. */
extern atomic_long allocations_countdown;

/* Allocated and not yet freed. */
extern atomic_long allocations_live;

#endif
