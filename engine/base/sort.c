#include "engine/base/sort.h"

#include <stdlib.h>
#include <string.h>

/* 2^11 counters and as many write streams still fit the first two levels of cache. */
enum { MAX_DIGIT_BITS = 11, SHORT_LIST = 32 };

bool sort_list_reserve(SortList *list, size_t more) {
    if (list->count + more <= list->capacity)
        return true;
    size_t capacity = list->count + list->count / 2 + more + 4096;
    uint64_t *items = realloc(list->items, capacity * sizeof *items);
    if (!items)
        return false;
    list->items = items;
    uint64_t *spare = malloc(capacity * sizeof *spare);
    if (!spare)
        return false;
    free(list->spare);
    list->spare = spare;
    list->capacity = capacity;
    return true;
}

void sort_list_clear(SortList *list) {
    free(list->items);
    free(list->spare);
    *list = (SortList){0};
}

static void insertion_sort(SortList *list, uint64_t mask) {
    uint64_t *items = list->items;
    for (size_t i = 1; i < list->count; i++) {
        uint64_t item = items[i];
        size_t j = i;
        for (; j > 0 && (items[j - 1] & mask) > (item & mask); j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}

static void sort_digit(SortList *list, int shift, int bits) {
    uint32_t next[1 << MAX_DIGIT_BITS], mask = (1U << bits) - 1;
    uint64_t *from = list->items, *to = list->spare;
    size_t count = list->count;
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
    list->items = to;
    list->spare = from;
}

void sort_list_sort(SortList *list, int shift, uint32_t largest) {
    int bits = largest ? 32 - __builtin_clz(largest) : 0;
    if (list->count <= SHORT_LIST) {
        insertion_sort(list, (((uint64_t)1 << bits) - 1) << shift);
        return;
    }
    for (int passes = (bits + MAX_DIGIT_BITS - 1) / MAX_DIGIT_BITS; passes > 0; passes--) {
        int digit_bits = bits / passes;
        sort_digit(list, shift, digit_bits);
        shift += digit_bits;
        bits -= digit_bits;
    }
}
