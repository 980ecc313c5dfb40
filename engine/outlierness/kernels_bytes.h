/* The vector kernels on keys of a byte, as a template that follows kernels_vector.h. The file that
 * includes it also defines these:
 *
 *     larger_bytes(a, b)     the unsigned maximum of each byte
 *     load_table(table)      LEVELS bytes, in the form that multiply_levels takes
 *     multiply_levels(...)   the products of each level's influence and its pixel's agreement,
 * which is two vectors, summed by fours in 32 bits */

enum { BYTE_PARTS = sizeof(BytePatch) / sizeof(Vector) };

typedef uint8_t Bytes __attribute__((vector_size(sizeof(Vector))));
typedef uint16_t BytePairs __attribute__((vector_size(sizeof(Vector))));

/* Stores are the costly part, so the discs of a run are merged in registers first. */
TARGET KERNEL PatchMask stamp_run(BytePatch *corner, size_t stride, const SmallDisc *disc,
                                  const PackedPixel *pixel, const PackedPixel *end) {
    Vector keys[SMALL_PATCHES * BYTE_PARTS];
    Bytes orientation = (Bytes){0} + (uint8_t)pixel_orientation(*pixel);
    PatchMask touched = 0;
    UNROLL for (size_t v = 0; v < SMALL_PATCHES * BYTE_PARTS; v++) {
        keys[v] = (Vector){0};
    }
    do {
        const Vector *next = (const Vector *)disc->patches[place_in_patch(*pixel)];
        touched |= disc->touched[place_in_patch(*pixel)];
        UNROLL for (size_t v = 0; v < SMALL_PATCHES * BYTE_PARTS; v++) {
            keys[v] = larger_bytes(keys[v], next[v]);
        }
    } while (++pixel < end);
    UNROLL for (size_t row = 0; row < SMALL_ROWS; row++, corner += stride) {
        UNROLL for (size_t v = 0; v < SMALL_COLUMNS * BYTE_PARTS; v++) {
            Bytes key = (Bytes)keys[row * SMALL_COLUMNS * BYTE_PARTS + v] + orientation;
            ((Vector *)corner)[v] = larger_bytes((Vector)key, ((Vector *)corner)[v]);
        }
    }
    return touched;
}

TARGET static void stamp_bytes(BytePatch *band, size_t stride, const SmallDisc *disc,
                               const PackedPixel *pixels, const uint32_t *starts, size_t run_count,
                               PatchMask *touched) {
    for (size_t run = 0; run < run_count; run++) {
        const PackedPixel *first = pixels + starts[run], *end = pixels + starts[run + 1];
        touched[run] = stamp_run(band + patch_of(*first, stride), stride, disc, first, end);
    }
}

/* Moves out the keys that have this orientation, as levels. A key of level 0 can wrap around to
 * 0xff, which is why the last level has no influence. */
TARGET KERNEL Vector take_levels(Vector *keys, Bytes orientation) {
    Bytes rest = (Bytes)*keys - orientation, levels = (Bytes)((BytePairs)rest >> 4) & 15;
    Vector same = (Vector)(levels == (rest & 15));
    *keys &= ~same;
    return (Vector)levels & same;
}

TARGET static uint64_t weigh_bytes(BytePatch *band, const SmallDisc *disc, const PatchSums *sums,
                                   const uint8_t *shifts, const OrientedPatch *oriented,
                                   size_t count) {
    const Vector lows = load_table(disc->low), highs = load_table(disc->high);
    Sums totals = {0};
    for (size_t p = 0; p < count; p++) {
        const Vector *agreement = fetch_agreement(sums, oriented, p, count);
        uint32_t patch = oriented[p] >> KEY_BITS;
        Bytes orientation = (Bytes){0} + (uint8_t)(oriented[p] & KEY_ORIENTATION);
        Sums pairs = {0};
        UNROLL for (size_t part = 0; part < BYTE_PARTS; part++) {
            pairs += multiply_levels(take_levels((Vector *)(band + patch) + part, orientation),
                                     lows, highs, agreement + 2 * part);
        }
        totals += add_halves(pairs) << shifts[patch];
    }
    return add_words(totals);
}

const ByteKernels BYTE_KERNELS = {stamp_bytes, weigh_bytes};
