/* The keys under which the memo keeps each stage's results: all that the result depends on. */
#ifndef ENGINE_RENDER_CACHE_KEYS_H
#define ENGINE_RENDER_CACHE_KEYS_H

#include "engine/density/sampling.h"
#include "engine/normals/selection.h"

/* Compared as bytes. Whatever does not bear on a stage is zero, and so is the padding. */
typedef struct {
    uint64_t scene, ranking, clusters;
    Box box;
    int64_t width, height;
    int64_t rect[4];
    SamplingStyle sampling;
    int32_t takes_patches, has_long_series;
    Focus focus;
    int32_t priorities;
    int32_t kernel, smooth, weight;
    uint32_t only;
} CacheKey;

void cache_key_of_histogram(CacheKey *key, const Drawing *drawing);
void cache_key_of_density(CacheKey *key, const Drawing *drawing, Rect rect);

/* For the contributors among the lines with priorities below `priorities`. */
void cache_key_of_contributors(CacheKey *key, const Drawing *drawing, Rect rect,
                               int32_t priorities);

#endif
