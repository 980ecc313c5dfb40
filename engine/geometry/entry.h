/* An entry is one item of a list of runs to draw: a 64-bit integer that names a run and which copy
 * of the world it lies in, with a tag of the caller's in its upper half. */
#ifndef ENGINE_GEOMETRY_ENTRY_H
#define ENGINE_GEOMETRY_ENTRY_H

#include <stdint.h>

enum { ENTRY_COPY_BITS = 4, ENTRY_MAX_COPY = 7 };

static inline uint64_t entry_of(uint32_t run, int copy) {
    return run << ENTRY_COPY_BITS | (uint32_t)(copy + ENTRY_MAX_COPY);
}
static inline uint32_t entry_run(uint64_t entry) {
    return (uint32_t)entry >> ENTRY_COPY_BITS;
}
static inline int entry_copy(uint64_t entry) {
    return (int)(entry % (1 << ENTRY_COPY_BITS)) - ENTRY_MAX_COPY;
}
static inline uint32_t entry_tag(uint64_t entry) {
    return (uint32_t)(entry >> 32);
}
static inline uint64_t entry_with_tag(uint64_t entry, uint32_t tag) {
    return (uint64_t)tag << 32 | (uint32_t)entry;
}

#endif
