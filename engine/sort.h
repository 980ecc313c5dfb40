/* A stable radix sort of 64-bit words, in linear time. */
#ifndef ENGINE_SORT_H
#define ENGINE_SORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A growing list with the spare room that sorting needs. It starts zeroed. */
typedef struct {
    uint64_t *items, *spare;
    size_t count, capacity;
} Words;

/* Makes room for `more` items. False when out of memory. */
bool words_reserve(Words *words, size_t more);
void words_clear(Words *words);

/* Sorts by the number that each word holds from bit `shift` up, of which `largest` is an upper
 * bound. Bits above those that `largest` needs are ignored. */
void words_sort(Words *words, int shift, uint32_t largest);

#endif
