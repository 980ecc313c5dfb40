#include "engine/sort.h"

#include <stdlib.h>
#include <string.h>

/* 2^11 counters and as many write streams still fit the first two levels of cache. */
enum { MAX_DIGIT_BITS = 11, SHORT_LIST = 32 };

bool words_reserve(Words *words, size_t more) {
    if (words->count + more <= words->capacity)
        return true;
    size_t capacity = words->count + words->count / 2 + more + 4096;
    uint64_t *items = realloc(words->items, capacity * sizeof *items);
    if (!items)
        return false;
    words->items = items;
    uint64_t *spare = malloc(capacity * sizeof *spare);
    if (!spare)
        return false;
    free(words->spare);
    words->spare = spare;
    words->capacity = capacity;
    return true;
}

void words_clear(Words *words) {
    free(words->items);
    free(words->spare);
    *words = (Words){0};
}

static void insertion_sort(Words *words, uint64_t mask) {
    uint64_t *items = words->items;
    for (size_t i = 1; i < words->count; i++) {
        uint64_t item = items[i];
        size_t j = i;
        for (; j > 0 && (items[j - 1] & mask) > (item & mask); j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}

static void sort_digit(Words *words, int shift, int bits) {
    uint32_t next[1 << MAX_DIGIT_BITS], mask = (1U << bits) - 1;
    uint64_t *from = words->items, *to = words->spare;
    size_t count = words->count;
    memset(next, 0, sizeof *next << bits);
    for (size_t i = 0; i < count; i++)
        next[from[i] >> shift & mask]++;
    for (uint32_t digit = 0, total = 0; digit <= mask; digit++) {
        uint32_t here = next[digit];
        next[digit] = total;
        total += here;
    }
    for (size_t i = 0; i < count; i++)
        to[next[from[i] >> shift & mask]++] = from[i];
    words->items = to;
    words->spare = from;
}

void words_sort(Words *words, int shift, uint32_t largest) {
    int bits = largest ? 32 - __builtin_clz(largest) : 0;
    if (words->count <= SHORT_LIST) {
        insertion_sort(words, (((uint64_t)1 << bits) - 1) << shift);
        return;
    }
    for (int passes = (bits + MAX_DIGIT_BITS - 1) / MAX_DIGIT_BITS; passes > 0; passes--) {
        int digit_bits = bits / passes;
        sort_digit(words, shift, digit_bits);
        shift += digit_bits;
        bits -= digit_bits;
    }
}
