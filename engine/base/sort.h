/* A stable radix sort of 64-bit integers, in linear time. */
#ifndef ENGINE_BASE_SORT_H
#define ENGINE_BASE_SORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A growing list with the spare room that sorting needs. It starts zeroed. */
typedef struct {
    uint64_t *items, *spare;
    size_t count, capacity;
} SortList;

/* Makes room for `more` items. False when out of memory. */
bool sort_list_reserve(SortList *list, size_t more);
void sort_list_clear(SortList *list);

/* Sorts by the number that each item holds from bit `shift` up, of which `largest` is an upper
 * bound. Bits above those that `largest` needs are ignored. */
void sort_list_sort(SortList *list, int shift, uint32_t largest);

#endif
