#include "server/read/lines/order.h"

#include "server/base/array.h"

#include <stdlib.h>

/* A block of points fits in the second-level cache. */
enum { BLOCK_BITS = 14, BLOCK = 1 << BLOCK_BITS };

static inline void swap_doubles(double *values, size_t a, size_t b) {
    double kept = values[a];
    values[a] = values[b];
    values[b] = kept;
}

static inline void swap_points(Builder *builder, size_t a, size_t b) {
    swap_doubles(builder->x, a, b);
    swap_doubles(builder->y, a, b);
    if (builder->has_times)
        swap_doubles(builder->time, a, b);
    uint32_t kept = builder->owner[a];
    builder->owner[a] = builder->owner[b];
    builder->owner[b] = kept;
}

/* Turns each point's line into the place where the point belongs: a stable counting sort. */
static void assign_places(Builder *builder, uint32_t *next) {
    uint32_t start = 0;
    for (size_t line = 0; line < builder->pending_count; line++) {
        next[line] = start;
        start += builder->pending[line].size;
    }
    for (size_t i = 0; i < builder->count; i++)
        builder->owner[i] = next[builder->owner[i]]++;
}

/* Moves each point to its place with no second copy of the points. Following the cycles of the
 * permutation would miss the cache at every step, so a point goes first to the next free place
 * of its block, and from there to its own. */
static bool gather_lines(Builder *builder, ReadProgress *progress, Error *error) {
    size_t blocks = (builder->count + BLOCK - 1) / BLOCK;
    uint32_t *next = calloc(builder->pending_count + blocks, sizeof *next);
    if (!next)
        return error_memory(error);
    assign_places(builder, next);
    for (size_t block = 0; block < blocks; block++)
        next[block] = (uint32_t)(block * BLOCK);
    const uint32_t *place = builder->owner;
    bool going = true;
    for (size_t block = 0; going && block < blocks; block++) {
        size_t end = block + 1 < blocks ? (block + 1) * BLOCK : builder->count;
        while (next[block] < end)
            for (size_t i = next[block]; i < end; i++)
                swap_points(builder, i, next[place[i] >> BLOCK_BITS]++);
        for (size_t i = block * BLOCK; i < end; i++)
            while (place[i] != i)
                swap_points(builder, i, place[i]);
        going = read_progress_check(progress, error);
    }
    free(next);
    free(builder->owner);
    builder->owner = NULL;
    return going;
}

typedef struct {
    double key;
    uint32_t index;
} Entry;

/* A stable merge sort, bottom up. Returns whichever of the two arrays holds the result. */
static Entry *sort_entries(Entry *from, Entry *to, size_t count) {
    for (size_t run = 1; run < count; run *= 2) {
        for (size_t start = 0; start < count; start += 2 * run) {
            size_t middle = start + run < count ? start + run : count;
            size_t end = middle + run < count ? middle + run : count;
            for (size_t left = start, right = middle, out = start; out < end; out++) {
                bool take_right =
                    left == middle || (right < end && from[right].key < from[left].key);
                to[out] = from[take_right ? right : left];
                right += take_right;
                left += !take_right;
            }
        }
        Entry *sorted = to;
        to = from;
        from = sorted;
    }
    return from;
}

static void rearrange(double *values, const Entry *order, Entry *spare, size_t count) {
    for (size_t i = 0; i < count; i++)
        spare[i].key = values[order[i].index];
    for (size_t i = 0; i < count; i++)
        values[i] = spare[i].key;
}

static void sort_line(Builder *builder, const double *keys, size_t start, size_t count,
                      Entry *scratch) {
    for (size_t i = 0; i < count; i++)
        scratch[i] = (Entry){keys[start + i], (uint32_t)i};
    const Entry *order = sort_entries(scratch, scratch + count, count);
    Entry *spare = order == scratch ? scratch + count : scratch;
    rearrange(builder->x + start, order, spare, count);
    rearrange(builder->y + start, order, spare, count);
    if (builder->has_times)
        rearrange(builder->time + start, order, spare, count);
}

static bool is_sorted(const double *keys, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (keys[i] < keys[i - 1])
            return false;
    return true;
}

static bool sort_lines(Builder *builder, const double *keys, ReadProgress *progress, Error *error) {
    Entry *scratch = NULL;
    size_t capacity = 0, start = 0;
    bool ok = true;
    for (size_t line = 0; ok && line < builder->pending_count; line++) {
        size_t count = builder->pending[line].size;
        if (!is_sorted(keys + start, count)) {
            ok = array_reserve(&scratch, &capacity, 2 * count, sizeof *scratch, error) &&
                 read_progress_check(progress, error);
            if (ok && scratch)
                sort_line(builder, keys, start, count, scratch);
        }
        start += count;
    }
    free(scratch);
    return ok;
}

bool order_points(Builder *builder, Order order, ReadProgress *progress, Error *error) {
    return (!builder->owner || gather_lines(builder, progress, error)) &&
           (order == ORDER_OF_FILE ||
            sort_lines(builder, order == ORDER_BY_X ? builder->x : builder->time, progress, error));
}
