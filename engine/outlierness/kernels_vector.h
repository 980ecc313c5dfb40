/* The vector kernels, as a template. The file that includes it defines TARGET, the type Vector,
 * KERNELS as the name of the table, and these:
 *
 *     repeat(value)               the 16-bit value in each lane
 *     larger(a, b)                the unsigned maximum of each 16-bit lane
 *     take(keys, orientation)     moves out the keys that have this orientation, leaving zeros
 *     multiply(keys, agreement)   the sums of two products of influence and agreement, in 32 bits
 *     list_changes(...)           appends the index of each lane where two vectors differ */
#include "engine/outlierness/kernels_plain.h"

#define UNROLL _Pragma("GCC unroll 16")

enum {
    PARTS = 64 / sizeof(Vector), /* vectors in a Patch or a LineSet */
    WORDS = sizeof(Vector) / sizeof(uint64_t),
    PIXELS = sizeof(Vector) / sizeof(PackedPixel),
    LOOK_AHEAD = 24, /* patches */
    /* The disc of the default radius, which fits in registers. */
    USUAL_COLUMNS = 3,
    USUAL_ROWS = 4,
    USUAL_PATCHES = USUAL_COLUMNS * USUAL_ROWS,
};

typedef uint64_t Sums __attribute__((vector_size(sizeof(Vector))));

TARGET static PixelSummary pack(const Pixels *pixels, PackedPixel *packed) {
    return plain_pack(pixels, packed);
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

/* Stores are the costly part, so the discs of a run are merged in registers first. */
TARGET KERNEL void stamp_run(Patch *corner, size_t stride, const Patch *discs,
                             const PackedPixel *pixel, const PackedPixel *end, size_t part) {
    Vector keys[USUAL_PATCHES], orientation = repeat((uint16_t)pixel_orientation(*pixel));
    UNROLL for (size_t b = 0; b < USUAL_PATCHES; b++) {
        keys[b] = (Vector){0};
    }
    do {
        const Vector *disc = (const Vector *)disc_at(discs, USUAL_PATCHES, *pixel) + part;
        UNROLL for (size_t b = 0; b < USUAL_PATCHES; b++) {
            keys[b] = larger(keys[b], disc[b * PARTS]);
        }
    } while (++pixel < end);
    UNROLL for (size_t b = 0; b < USUAL_PATCHES; b++) {
        Vector *patch = (Vector *)(corner + b / USUAL_COLUMNS * stride + b % USUAL_COLUMNS) + part;
        *patch = larger(*patch, keys[b] | orientation);
    }
}

TARGET static void stamp(Patch *band, size_t stride, const Disc *disc, const PackedPixel *pixels,
                         const uint32_t *starts, size_t run_count) {
    if (disc->columns != USUAL_COLUMNS || disc->rows != USUAL_ROWS) {
        plain_stamp(band, stride, disc, pixels, starts[run_count]);
        return;
    }
    const Patch *discs = disc->patches;
    for (size_t run = 0; run < run_count; run++) {
        const PackedPixel *first = pixels + starts[run], *end = pixels + starts[run + 1];
        UNROLL for (size_t part = 0; part < PARTS; part++) {
            stamp_run(corner_of(band, stride, *first), stride, discs, first, end, part);
        }
    }
}

KERNEL const Patch *agreement_of(const PatchSums *sums, OrientedPatch oriented) {
    return &sums[oriented >> KEY_BITS].agreement[oriented & KEY_ORIENTATION];
}

TARGET static uint64_t weigh(Patch *band, const PatchSums *sums, const uint8_t *shifts,
                             const OrientedPatch *oriented, size_t count) {
    Sums totals = {0};
    for (size_t p = 0; p < count; p++) {
        __builtin_prefetch(
            agreement_of(sums, oriented[p + LOOK_AHEAD < count ? p + LOOK_AHEAD : p]));
        uint32_t patch = oriented[p] >> KEY_BITS;
        const Vector *agreement = (const Vector *)agreement_of(sums, oriented[p]);
        Vector orientation = repeat(oriented[p] & KEY_ORIENTATION);
        Sums pairs = {0}; /* each half holds at most four products of 26 bits, so it cannot carry */
        UNROLL for (size_t part = 0; part < PARTS; part++) {
            pairs +=
                (Sums)multiply(take((Vector *)(band + patch) + part, orientation), agreement[part]);
        }
        totals += (pairs + (pairs << 32)) >> 32 << shifts[patch];
    }
    uint64_t total = 0;
    for (int w = 0; w < WORDS; w++)
        total += totals[w];
    return total;
}

/* `sets` is known when compiling, so the union stays in registers. */
TARGET KERNEL uint32_t unite_sets(const LineSet *table, size_t stride, size_t sets,
                                  const uint32_t *cells, size_t count) {
    Vector all[MOST_SETS * PARTS] = {0};
    for (size_t i = 0; i < count; i++) {
        UNROLL for (size_t v = 0; v < sets * PARTS; v++) {
            all[v] |= ((const Vector *)(table + v / PARTS * stride + cells[i]))[v % PARTS];
        }
    }
    uint32_t size = 0;
    UNROLL for (size_t v = 0; v < sets * PARTS; v++) {
        for (int w = 0; w < WORDS; w++)
            size += (uint32_t)__builtin_popcountll((uint64_t)all[v][w]);
    }
    return size;
}

TARGET static uint32_t unite(const LineSet *table, size_t stride, size_t sets,
                             const uint32_t *cells, size_t count) {
    uint32_t size = 0;
    size_t set = 0;
    for (; set + 4 <= sets; set += 4)
        size += unite_sets(table + set * stride, stride, 4, cells, count);
    for (; set < sets; set++)
        size += unite_sets(table + set * stride, stride, 1, cells, count);
    return size;
}

const RankingKernels KERNELS = {pack, settle, split, stamp, weigh, unite};
