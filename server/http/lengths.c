#include "server/http/lengths.h"

#include <string.h>
#include <xxhash.h>

static uint64_t hash_of(const char *host, const char *tag) {
    return XXH3_64bits_withSeed(tag, strlen(tag), host ? strlen(host) : 0);
}

void lengths_note(Lengths *lengths, const char *host, const char *tag, size_t length) {
    uint64_t hash = hash_of(host, tag);
    if (length <= UINT32_MAX)
        atomic_store_explicit(&lengths->slots[hash % LENGTHS_SLOTS], (hash >> 32 << 32) | length,
                              memory_order_relaxed);
}

size_t lengths_find(const Lengths *lengths, const char *host, const char *tag) {
    uint64_t hash = hash_of(host, tag);
    uint64_t slot =
        atomic_load_explicit(&lengths->slots[hash % LENGTHS_SLOTS], memory_order_relaxed);
    return slot >> 32 == hash >> 32 ? (uint32_t)slot : 0;
}
