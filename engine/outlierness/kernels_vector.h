/* The vector kernels, as a template. The file that includes it defines TARGET, the type Vector,
 * KERNELS as the name of the table, and these:
 *
 *     repeat(value)               the 16-bit value in each lane
 *     take(keys, orientation)     moves out the keys that have this orientation, leaving zeros
 *     multiply(keys, agreement)   the sums of two products of influence and agreement, in 32 bits
 *     list_changes(...)           appends the index of each lane where two vectors differ */
#include "engine/outlierness/kernels_plain.h"

#define UNROLL _Pragma("GCC unroll 24")

enum {
    PARTS = 64 / sizeof(Vector), /* vectors in a Patch or a LineSet */
    WORDS = sizeof(Vector) / sizeof(uint64_t),
    PIXELS = sizeof(Vector) / sizeof(PackedPixel),
    LOOK_AHEAD = 24, /* patches */
    STRETCH = 16,    /* cells */
};

typedef uint64_t Sums __attribute__((vector_size(sizeof(Vector))));

TARGET static void orient(const float *tx, const float *ty, size_t count, uint32_t *labels) {
    plain_orient(tx, ty, count, labels);
}

TARGET static PixelSummary summarise(const PackedPixel *pixels, size_t count) {
    return plain_summarise(pixels, count);
}

TARGET static void locate(const PackedPixel *pixels, size_t count, uint32_t right, uint32_t down,
                          uint32_t stride, uint32_t *words) {
    plain_locate(pixels, count, right, down, stride, words);
}

TARGET static int settle(PatchSums *patch, const PatchSums *carries, const float *cosines) {
    return plain_settle(patch, carries, cosines);
}

TARGET static size_t split(const PackedPixel *pixels, size_t count, PackedPixel mask,
                           uint32_t *starts) {
    size_t next = 1, runs = 1;
    for (; next + PIXELS <= count; next += PIXELS) {
        Vector now, before;
        memcpy(&now, pixels + next, sizeof now);
        memcpy(&before, pixels + next - 1, sizeof before);
        runs += list_changes(now ^ before, mask, (uint32_t)next, starts + runs);
    }
    return plain_split(pixels, next, count, mask, starts, runs);
}

TARGET static void stamp(Patch *band, size_t stride, const Disc *disc, const PackedPixel *pixels,
                         size_t count) {
    plain_stamp(band, stride, disc, pixels, count);
}

KERNEL const Patch *agreement_of(const PatchSums *sums, OrientedPatch oriented) {
    return &sums[oriented >> KEY_BITS].agreement[oriented & KEY_ORIENTATION];
}

/* That of patch `p` of a list, while a later one is on its way. */
KERNEL const Vector *fetch_agreement(const PatchSums *sums, const OrientedPatch *oriented, size_t p,
                                     size_t count) {
    __builtin_prefetch(agreement_of(sums, oriented[p + LOOK_AHEAD < count ? p + LOOK_AHEAD : p]));
    return (const Vector *)agreement_of(sums, oriented[p]);
}

/* The sum of the two halves of each word. They are below 2^29, so they cannot carry. */
TARGET KERNEL Sums add_halves(Sums pairs) {
    return (pairs + (pairs << 32)) >> 32;
}

TARGET KERNEL uint64_t add_words(Sums totals) {
    uint64_t total = 0;
    for (int w = 0; w < WORDS; w++)
        total += totals[w];
    return total;
}

TARGET static uint64_t weigh(Patch *band, const PatchSums *sums, const uint8_t *shifts,
                             const OrientedPatch *oriented, size_t count) {
    Sums totals = {0};
    for (size_t p = 0; p < count; p++) {
        uint32_t patch = oriented[p] >> KEY_BITS;
        const Vector *agreement = fetch_agreement(sums, oriented, p, count);
        Vector orientation = repeat(oriented[p] & KEY_ORIENTATION);
        Sums pairs = {0}; /* each half holds at most eight products of 26 bits */
        UNROLL for (size_t part = 0; part < PARTS; part++) {
            pairs +=
                (Sums)multiply(take((Vector *)(band + patch) + part, orientation), agreement[part]);
        }
        totals += add_halves(pairs) << shifts[patch];
    }
    return add_words(totals);
}

TARGET KERNEL void unite_layer(const LineSet *layer, const uint32_t *cells, size_t count,
                               Vector *all) {
    Vector some[PARTS];
    memcpy(some, all, sizeof some);
    for (size_t i = 0; i < count; i++) {
        UNROLL for (size_t part = 0; part < PARTS; part++) {
            some[part] |= ((const Vector *)(layer + cells[i]))[part];
        }
    }
    memcpy(all, some, sizeof some);
}

/* Cells that follow each other fill much the same layers, so they are taken a stretch at a time. */
TARGET static uint32_t unite(const LineSet *table, size_t stride, const uint8_t *filled,
                             const uint32_t *cells, size_t count) {
    Vector all[MOST_SETS][PARTS];
    unsigned used = 0;
    for (size_t first = 0; first < count; first += STRETCH) {
        size_t size = min(count - first, STRETCH);
        unsigned sets = 0;
        for (size_t i = 0; i < size; i++)
            sets |= filled[cells[first + i]];
        for (unsigned fresh = sets & ~used; fresh; fresh &= fresh - 1)
            memset(all[__builtin_ctz(fresh)], 0, sizeof *all);
        for (used |= sets; sets; sets &= sets - 1) {
            size_t set = (size_t)__builtin_ctz(sets);
            unite_layer(table + set * stride, cells + first, size, all[set]);
        }
    }
    uint32_t size = 0;
    for (; used; used &= used - 1)
        UNROLL for (size_t w = 0; w < SET_WORDS; w++) {
            size += (uint32_t)__builtin_popcountll(
                (uint64_t)all[__builtin_ctz(used)][w / WORDS][w % WORDS]);
        }
    return size;
}

const RankingKernels KERNELS = {orient, summarise, locate, settle,       split,
                                stamp,  weigh,     unite,  &BYTE_KERNELS};
