#include "engine/density/histogram.h"

#include "engine/base/minmax.h"

#include <endian.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_WORDS = 2 };

static uint32_t word_at(const Histogram *histogram, size_t index) {
    uint32_t word;
    memcpy(&word, histogram->bytes + index * sizeof word, sizeof word);
    return le32toh(word);
}

static int bin_count(const Histogram *histogram) {
    return (int)(histogram->size / sizeof(uint32_t)) - HEADER_WORDS;
}

static double float_of(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint32_t bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

bool histogram_of_counts(const BinCounts *bins, Histogram *histogram) {
    int first = 0, end = BINS;
    while (end > 0 && !bins->counts[end - 1])
        end--;
    while (first < end && !bins->counts[first])
        first++;
    size_t size = (size_t)(HEADER_WORDS + end - first) * sizeof(uint32_t);
    uint32_t *words = malloc(size), total = 0;
    if (!words)
        return false;
    words[0] = htole32(bits_of(bins->largest));
    words[1] = htole32((uint32_t)first);
    for (int bin = first; bin < end; bin++) {
        total += bins->counts[bin];
        words[HEADER_WORDS + bin - first] = htole32(total);
    }
    *histogram = (Histogram){(uint8_t *)words, size};
    return true;
}

bool histogram_is_valid(const Histogram *histogram) {
    if (histogram->size % sizeof(uint32_t) || histogram->size < HEADER_WORDS * sizeof(uint32_t) ||
        histogram->size > (HEADER_WORDS + BINS) * sizeof(uint32_t))
        return false;
    uint32_t total = 1;
    for (int i = 0; i < bin_count(histogram); i++) {
        if (word_at(histogram, HEADER_WORDS + i) < total)
            return false;
        total = word_at(histogram, HEADER_WORDS + i);
    }
    double largest = histogram_largest(histogram);
    return word_at(histogram, 1) <= (uint32_t)(BINS - bin_count(histogram)) && isfinite(largest) &&
           largest >= 0;
}

double histogram_largest(const Histogram *histogram) {
    return float_of(word_at(histogram, 0));
}

int histogram_bin(double density) {
    int bin = (int)(bits_of((float)fmin(density, FLT_MAX)) >> BIN_SHIFT) - FIRST_BIN;
    return clamp(bin, 0, BINS - 1);
}

double histogram_share(const Histogram *histogram, int bin) {
    int index = bin - (int)word_at(histogram, 1), count = bin_count(histogram);
    if (index < 0 || index >= count)
        return index >= 0;
    return (double)word_at(histogram, HEADER_WORDS + index) /
           word_at(histogram, HEADER_WORDS + count - 1);
}

double histogram_quantile(const Histogram *histogram, double share) {
    int low = (int)word_at(histogram, 1), high = low + bin_count(histogram) - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (histogram_share(histogram, middle) >= share)
            high = middle;
        else
            low = middle + 1;
    }
    uint32_t centre = (uint32_t)(low + FIRST_BIN) << BIN_SHIFT | 1U << (BIN_SHIFT - 1);
    return fmin(float_of(centre), histogram_largest(histogram));
}
