#include "engine/anomaly/common/kernels.h"

#include "engine/simd/simd.h"

enum {
    /* References are compared two at a time, so that no sum has to wait for its last addition. */
    PAIR = 2,
    /* So many are merged into the nearest at once, by a network that has no branch. */
    GROUP = 16,
};

_Static_assert((int)NEAREST_SHIFTED >= GROUP, "a group is merged into the furthest of the nearest");

KERNEL Mask is_number(Floats a) {
    return floats_at_most(a, a);
}

/* The mean difference over the features that both lines have, which are added to `common`. Where
 * they lack none, the totals give the same bits. */
KERNEL INLINE Floats find_shift(const Search *search, int lane, const Features *reference,
                                int channel, int length, bool complete, Floats *common) {
    Floats own = floats_load(search->total[channel] + lane), zero = floats_of(0);
    Floats other = floats_of(reference->total[channel]), count = floats_of((float)length);
    if (!complete) {
        own = other = count = zero;
        for (int i = channel * length; i < (channel + 1) * length; i++) {
            if (isnan(reference->feature[i]))
                continue;
            Floats value = floats_load(search->feature[i] + lane);
            Mask present = is_number(value);
            own += floats_select(present, value, zero);
            other += floats_select(present, floats_of(reference->feature[i]), zero);
            count += floats_select(present, floats_of(1), zero);
        }
    }
    *common += count;
    return (own - other) / count;
}

KERNEL INLINE Floats size_of(Floats difference, bool complete) {
    Floats size = floats_abs(difference);
    return complete ? size : floats_max(size, floats_of(0));
}

KERNEL INLINE void exchange(Ints *low, Ints *high) {
    Ints less = ints_min(*low, *high);
    *high = ints_max(*low, *high);
    *low = less;
}

/* Batcher's bitonic merge, of each run of `size` keys. A run that rises and then falls comes out
 * rising, or falling if its first index has the bit `falling`. */
KERNEL INLINE void merge_runs(Ints *keys, int count, int size, int falling) {
#pragma GCC unroll 5
    for (int gap = size / 2; gap > 0; gap /= 2)
#pragma GCC unroll 32
        for (int i = 0; i < count; i++)
            if (!(i & gap))
                exchange(&keys[i & falling ? i + gap : i], &keys[i & falling ? i : i + gap]);
}

/* `nearest` rises, and stays the `count` least of all the keys so far. */
KERNEL INLINE void keep_nearest(Ints *nearest, int count, Ints group[GROUP]) {
#pragma GCC unroll 4
    for (int size = 2; size <= GROUP; size *= 2)
        merge_runs(group, GROUP, size, size);
    for (int i = 0; i < GROUP; i++)
        nearest[count - 1 - i] = ints_min(nearest[count - 1 - i], group[i]);
    merge_runs(nearest, count, count, 0);
}

/* A reference that covers only part of a line matches it more easily by chance, so its distance is
 * raised by the root of the ratio. */
KERNEL INLINE void make_keys(const Search *search, int lane, const References *references,
                             int index, const Floats sums[DISTANCES], Floats common, bool complete,
                             Ints keys[DISTANCES][GROUP]) {
    Floats weight = complete ? floats_of(1 / (float)(references->channels * references->length))
                             : floats_sqrt(floats_load(search->present + lane) / common) / common;
    Mask enough = floats_at_most(
        floats_load(search->least_common[references->items[index].is_idle] + lane), common);
    Mask itself =
        ints_equal(ints_load(search->line + lane), ints_of((int32_t)references->items[index].line));
    for (int kind = 0; kind < DISTANCES; kind++) {
        Ints key = (bits_of(sums[kind] * weight) & -REFERENCES) | index;
        Ints none = ints_of(SEARCH_NO_KEY);
        keys[kind][index % GROUP] = ints_select(itself, none, ints_select(enough, key, none));
    }
}

KERNEL INLINE void compare_pair(const References *references, int first, int second,
                                const Search *search, int lane, bool complete,
                                Ints keys[DISTANCES][GROUP]) {
    const Features *pair[PAIR] = {&references->items[first], &references->items[second]};
    Floats zero = floats_of(0), common[PAIR] = {zero, zero};
    Floats sums[PAIR][DISTANCES] = {{zero, zero}, {zero, zero}};
    int length = references->length;
    for (int channel = 0; channel < references->channels; channel++) {
        Floats shift[PAIR];
#pragma GCC unroll 2
        for (int r = 0; r < PAIR; r++)
            shift[r] = find_shift(search, lane, pair[r], channel, length, complete, &common[r]);
        for (int i = channel * length; i < (channel + 1) * length; i++)
#pragma GCC unroll 2
            for (int r = 0; r < PAIR; r++) {
                Floats difference = floats_load(search->feature[i] + lane) - pair[r]->feature[i];
                sums[r][DISTANCE_PLAIN] += size_of(difference, complete);
                sums[r][DISTANCE_SHIFTED] += size_of(difference - shift[r], complete);
            }
    }
#pragma GCC unroll 2
    for (int r = 0; r < PAIR; r++)
        make_keys(search, lane, references, r ? second : first, (Floats[]){sums[r][0], sums[r][1]},
                  common[r], complete, keys);
}

KERNEL void compare_group(const References *references, int start, const Search *search, int lane,
                          Ints keys[DISTANCES][GROUP]) {
    int features = references->channels * references->length;
    for (int i = references->count - start; i < GROUP; i++)
        keys[DISTANCE_PLAIN][i] = keys[DISTANCE_SHIFTED][i] = ints_of(SEARCH_NO_KEY);
    for (int first = start; first < start + GROUP && first < references->count; first += PAIR) {
        int second = first + (first + 1 < references->count);
        if (search->complete && references->items[first].present == features &&
            references->items[second].present == features)
            compare_pair(references, first, second, search, lane, true, keys);
        else
            compare_pair(references, first, second, search, lane, false, keys);
    }
}

KERNEL void search_references(const References *references, Search *search) {
    for (int lane = 0; lane < BATCH; lane += LANES) {
        Ints nearest[DISTANCES][NEAREST], keys[DISTANCES][GROUP];
        for (int i = 0; i < NEAREST; i++)
            nearest[DISTANCE_PLAIN][i] = nearest[DISTANCE_SHIFTED][i] = ints_of(SEARCH_NO_KEY);
        for (int start = 0; start < references->count; start += GROUP) {
            compare_group(references, start, search, lane, keys);
            keep_nearest(nearest[DISTANCE_PLAIN], NEAREST, keys[DISTANCE_PLAIN]);
            keep_nearest(nearest[DISTANCE_SHIFTED], NEAREST_SHIFTED, keys[DISTANCE_SHIFTED]);
        }
        for (int kind = 0; kind < DISTANCES; kind++)
            for (int i = 0; i < NEAREST; i++)
                ints_store(search->key[kind][i] + lane, nearest[kind][i]);
    }
}

KERNEL int count_at_most(const float *values, int count, float limit) {
    int found = 0, i = 0;
    for (; i + LANES <= count; i += LANES)
        found += __builtin_popcount(
            mask_bits(floats_at_most(floats_load(values + i), floats_of(limit))));
    for (; i < count; i++)
        found += values[i] <= limit;
    return found;
}

const AnomalyKernels KERNELS(anomaly_kernels) = {search_references, count_at_most};
