#include "server/png/filter.h"

#include "engine/base/cpu.h"

#include <png.h>

static void filter_plain(const uint8_t *rgba, int from, int to, int channels, uint8_t *out) {
    for (int x = from; x < to; x++)
        for (int c = 0; c < channels; c++)
            out[x * channels + c] = (uint8_t)(rgba[4 * x + c] - (x ? rgba[4 * x - 4 + c] : 0));
}

static void copy_indices_plain(const Rgba *pixels, int from, int to, uint8_t *out) {
    for (int x = from; x < to; x++)
        out[x] = pixels[x].r;
}

#if CPU_X86
#include <immintrin.h>

/* Filters from the second pixel on, eight at a time, and returns where it stopped. */
CPU_TARGET_AVX2 static int filter_avx2(const uint8_t *rgba, int width, int channels, uint8_t *out) {
    const __m256i drop_alpha = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1));
    const __m256i join_halves = _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 3, 7);
    int x = 1;
    for (; x + 8 <= width; x += 8) {
        __m256i step = _mm256_sub_epi8(_mm256_loadu_si256((const __m256i *)(rgba + 4 * x)),
                                       _mm256_loadu_si256((const __m256i *)(rgba + 4 * x - 4)));
        if (channels == 3)
            step = _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(step, drop_alpha), join_halves);
        _mm256_storeu_si256((__m256i *)(out + x * channels), step);
    }
    return x;
}

/* Copies 32 at a time, and returns where it stopped. Packing works on each half of a vector. */
CPU_TARGET_AVX2 static int copy_indices_avx2(const Rgba *pixels, int width, uint8_t *out) {
    const __m256i in_order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    int x = 0;
    for (; x + 32 <= width; x += 32) {
        const __m256i *in = (const __m256i *)(pixels + x);
        __m256i first = _mm256_packus_epi32(_mm256_loadu_si256(in), _mm256_loadu_si256(in + 1));
        __m256i last = _mm256_packus_epi32(_mm256_loadu_si256(in + 2), _mm256_loadu_si256(in + 3));
        _mm256_storeu_si256((__m256i *)(out + x), _mm256_permutevar8x32_epi32(
                                                      _mm256_packus_epi16(first, last), in_order));
    }
    return x;
}
#endif

static void copy_indices(const Rgba *pixels, int width, uint8_t *out) {
    int done = 0;
    *out++ = PNG_FILTER_VALUE_NONE;
#if CPU_X86
    if (cpu_level() >= CPU_AVX2)
        done = copy_indices_avx2(pixels, width, out);
#endif
    copy_indices_plain(pixels, done, width, out);
}

void filter_row(const Rgba *pixels, int width, int channels, uint8_t *out) {
    if (channels == 1) {
        copy_indices(pixels, width, out);
        return;
    }
    const uint8_t *rgba = (const uint8_t *)pixels;
    int done = 1;
    *out++ = PNG_FILTER_VALUE_SUB;
    filter_plain(rgba, 0, done, channels, out);
#if CPU_X86
    if (cpu_level() >= CPU_AVX2)
        done = filter_avx2(rgba, width, channels, out);
#endif
    filter_plain(rgba, done, width, channels, out);
}
