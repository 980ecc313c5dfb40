#include "engine/anomaly/common/kernels.h"

#include "engine/simd/simd.h"

/* References are compared two at a time, so that no sum has to wait for its last addition. */
enum { PAIR = 2 };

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

KERNEL void insert(int32_t keys[NEAREST][BATCH], int lane, Ints key) {
    if (!mask_bits(ints_less(key, ints_load(keys[NEAREST - 1] + lane))))
        return;
    for (int i = 0; i < NEAREST; i++) {
        Ints kept = ints_load(keys[i] + lane);
        ints_store(keys[i] + lane, ints_min(kept, key));
        key = ints_max(kept, key);
    }
}

/* A reference that covers only part of a line matches it more easily by chance, so its distance is
 * raised by the root of the ratio. */
KERNEL void offer(Search *search, int lane, const References *references, int index,
                  const Floats sums[DISTANCES], Floats common) {
    Floats weight = floats_sqrt(floats_load(search->present + lane) / common) / common;
    Mask enough = floats_at_most(floats_load(search->least_common + lane), common);
    Mask itself =
        ints_equal(ints_load(search->line + lane), ints_of((int32_t)references->items[index].line));
    for (int kind = 0; kind < DISTANCES; kind++) {
        Ints key = (bits_of(sums[kind] * weight) & -REFERENCES) | index;
        Ints none = ints_of(SEARCH_NO_KEY);
        insert(search->key[kind], lane, ints_select(itself, none, ints_select(enough, key, none)));
    }
}

KERNEL INLINE void compare_pair(const References *references, int first, int second, Search *search,
                                int lane, bool complete) {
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
    offer(search, lane, references, first, (Floats[]){sums[0][0], sums[0][1]}, common[0]);
    if (second != first)
        offer(search, lane, references, second, (Floats[]){sums[1][0], sums[1][1]}, common[1]);
}

KERNEL void search_references(const References *references, Search *search) {
    int features = references->channels * references->length;
    for (int lane = 0; lane < BATCH; lane += LANES) {
        for (int kind = 0; kind < DISTANCES; kind++)
            for (int i = 0; i < NEAREST; i++)
                ints_store(search->key[kind][i] + lane, ints_of(SEARCH_NO_KEY));
        for (int first = 0; first < references->count; first += PAIR) {
            int second = first + (first + 1 < references->count);
            if (search->complete && references->items[first].present == features &&
                references->items[second].present == features)
                compare_pair(references, first, second, search, lane, true);
            else
                compare_pair(references, first, second, search, lane, false);
        }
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
