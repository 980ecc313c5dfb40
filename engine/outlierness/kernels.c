#include "engine/outlierness/kernels.h"

#include "engine/outlierness/kernels_plain.h"

static void orient(const float *tx, const float *ty, size_t count, uint32_t *labels) {
    plain_orient(tx, ty, count, labels);
}

static PixelSummary summarise(const PackedPixel *pixels, size_t count) {
    return plain_summarise(pixels, count);
}

static void locate(const PackedPixel *pixels, size_t count, uint32_t right, uint32_t down,
                   uint32_t stride, uint32_t *words) {
    plain_locate(pixels, count, right, down, stride, words);
}

static int settle(PatchSums *patch, const PatchSums *carries, const float *cosines) {
    return plain_settle(patch, carries, cosines);
}

static size_t split(const PackedPixel *pixels, size_t count, PackedPixel mask, uint32_t *starts) {
    return plain_split(pixels, 1, count, mask, starts, 1);
}

static void stamp(Patch *band, size_t stride, const Disc *disc, const PackedPixel *pixels,
                  size_t count) {
    plain_stamp(band, stride, disc, pixels, count);
}

static uint64_t weigh(Patch *restrict band, const PatchSums *restrict sums, const uint8_t *shifts,
                      const OrientedPatch *oriented, size_t count) {
    uint64_t total = 0;
    for (size_t p = 0; p < count; p++) {
        uint32_t patch = oriented[p] >> KEY_BITS, sum = 0;
        uint16_t orientation = oriented[p] & KEY_ORIENTATION, *keys = band[patch].at;
        const uint16_t *agreement = sums[patch].agreement[orientation].at;
        for (int i = 0; i < PATCH_PIXELS; i++) {
            uint16_t key = (keys[i] & KEY_ORIENTATION) == orientation ? keys[i] : 0;
            sum += (uint32_t)(key >> KEY_BITS) * agreement[i];
            keys[i] ^= key;
        }
        total += (uint64_t)sum << shifts[patch];
    }
    return total;
}

static uint32_t unite(const LineSet *table, size_t stride, const uint8_t *filled,
                      const uint32_t *cells, size_t count) {
    uint32_t size = 0;
    for (size_t set = 0; set < MOST_SETS; set++) {
        LineSet all = {0};
        for (size_t i = 0; i < count; i++)
            if (filled[cells[i]] >> set & 1)
                for (int w = 0; w < SET_WORDS; w++)
                    all.word[w] |= table[set * stride + cells[i]].word[w];
        for (int w = 0; w < SET_WORDS; w++)
            size += (uint32_t)__builtin_popcountll(all.word[w]);
    }
    return size;
}

const RankingKernels *ranking_kernels(CpuLevel level) {
    static const RankingKernels plain = {orient, summarise, locate, settle, split,
                                         stamp,  weigh,     unite,  NULL};
#if CPU_X86
    if (level != CPU_PLAIN)
        return level == CPU_AVX512 ? &RANKING_KERNELS_AVX512 : &RANKING_KERNELS_AVX2;
#elif CPU_ARM
    if (level == CPU_NEON)
        return &RANKING_KERNELS_NEON;
#endif
    (void)level;
    return &plain;
}
