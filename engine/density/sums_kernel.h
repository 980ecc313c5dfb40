/* Adds up the lines at each pixel. sums.h describes a cell. */
#ifndef ENGINE_DENSITY_SUMS_KERNEL_H
#define ENGINE_DENSITY_SUMS_KERNEL_H

#include "engine/density/sums.h"
#include "engine/geometry/spans.h"
#include "engine/simd/simd.h"

/* What each segment adds to a cell. Its tag is its line's stamp. */
KERNEL void make_additions(const Segments *segments, int32_t *additions) {
    for (int i = 0, end = segments->count; i < end; i += LANES) {
        Floats x = floats_load(segments->dx + i), y = floats_load(segments->dy + i);
        normalise(&x, &y, 1);
        Ints cosine = round_to_ints((x * x - y * y) * 127) + CELL_BIAS;
        Ints sine = round_to_ints(x * y * 254) + CELL_BIAS;
        Ints tx = round_to_ints(x * 127) + CELL_BIAS, ty = round_to_ints(y * 127) + CELL_BIAS;
        Ints words[CELL_WORDS] = {ints_load(segments->tag + i) | cosine << 16, sine << 8,
                                  1 | tx << 16, ty << 8};
        store_interleaved(additions + i * CELL_WORDS, words);
    }
}

/* Adds to a cell and stamps it, unless it bears that stamp already. */
#if defined(SIMD_AVX2) || defined(SIMD_AVX512)
KERNEL void add_to_cell(int32_t *cell, const int32_t *addition) {
    /* No branch, as repeats come too irregularly to predict. */
    __m128i old = _mm_load_si128((const __m128i *)cell);
    __m128i added = _mm_load_si128((const __m128i *)addition);
    __m128i repeat = _mm_broadcastw_epi16(_mm_cmpeq_epi16(old, added));
    __m128i sum = _mm_add_epi64(_mm_blend_epi16(old, _mm_setzero_si128(), 1), added);
    _mm_store_si128((__m128i *)cell, _mm_blendv_epi8(sum, old, repeat));
}
#else
KERNEL void add_to_cell(int32_t *cell, const int32_t *addition) {
    if ((uint16_t)cell[0] == (uint16_t)addition[0])
        return;
    cell[0] &= ~0xffff;
    for (int low = 0; low < CELL_WORDS; low += 2) {
        uint64_t sum = (uint64_t)(uint32_t)cell[low] + (uint32_t)addition[low];
        cell[low] = (int32_t)(uint32_t)sum;
        cell[low + 1] =
            (int32_t)((uint32_t)cell[low + 1] + addition[low + 1] + (uint32_t)(sum >> 32));
    }
}
#endif

KERNEL void add_pixels(const Plot *plot, const int32_t *additions, int32_t *cells) {
#pragma GCC unroll 4
    for (int i = 0, end = plot->count; i < end; i++)
        add_to_cell((int32_t *)((char *)cells + plot->offset[i]),
                    (const int32_t *)((const char *)additions + plot->segment[i]));
}

KERNEL void store_sum(int32_t *to, Ints sum, bool add) {
    ints_store(to, add ? sum + ints_load(to) : sum);
}

/* Empties rows of `stride` cells, one cell apart, into planes, replacing or adding. */
KERNEL void unpack_cells(const int32_t *cells, int stride, int height, bool add_counts,
                         bool add_directions, int32_t sums[SUM_KINDS][PLANE_ROOM]) {
    for (int y = 0; y < height; y++)
        for (int at = y * stride; at < (y + 1) * stride; at += LANES) {
            Ints words[CELL_WORDS];
            load_interleaved(cells + (at + y) * CELL_WORDS, words);
            Ints count = words[2] & 0xffff, bias = count * CELL_BIAS;
            store_sum(sums[SUM_COUNT] + at, count, add_counts);
#pragma GCC unroll 2
            for (int half = 0; half < 2; half++) {
                Ints low = words[2 * half], high = words[2 * half + 1];
                Ints first = shift_down(low, ints_of(16)) | (high & 0xff) << 16;
                Ints second = shift_down(high, ints_of(8));
                store_sum(sums[SUM_COS + 2 * half] + at, first - bias, add_directions);
                store_sum(sums[SUM_SIN + 2 * half] + at, second - bias, add_directions);
            }
        }
}

/* Adds a cluster's density to the block, and gives it the pixels where it is the densest yet. */
KERNEL void add_cluster(const float *density, int cluster, int width, int height, float *densest,
                        DensityBlock *block) {
    for (int y = 0; y < height + 2; y++)
        for (int x = 0; x < width + 2; x += LANES)
            floats_store(&block->density[y][x], floats_load(&block->density[y][x]) +
                                                    floats_load(density + y * DENSITY_STRIDE + x));
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += LANES) {
            Floats here = floats_load(density + (y + 1) * DENSITY_STRIDE + x + 1);
            Floats best = floats_load(densest + y * BLOCK + x);
            int32_t *owner = &block->direction[y][x];
            ints_store(owner, ints_select(floats_less(best, here), ints_of(cluster << 16),
                                          ints_load(owner)));
            floats_store(densest + y * BLOCK + x, floats_max(best, here));
        }
}

#endif
