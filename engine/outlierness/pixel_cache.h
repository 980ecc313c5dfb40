/* The pixels of every line on the ranking grid, for passes that visit many lines. The first few
 * million pixels are kept between passes, and the rest are traced again. */
#ifndef ENGINE_OUTLIERNESS_PIXEL_CACHE_H
#define ENGINE_OUTLIERNESS_PIXEL_CACHE_H

#include "engine/geometry/scene.h"
#include "engine/outlierness/packed_pixels.h"

typedef struct PixelCache PixelCache;

/* `view` is at most 4096 pixels a side. Without `keep`, every pass traces afresh. The cache borrows
 * `scene` and `job`. */
PixelCache *pixel_cache_create(const Scene *scene, const View *view, bool keep, Job *job,
                               Error *error);
void pixel_cache_destroy(PixelCache *cache);

/* About the most memory that it takes. */
size_t pixel_cache_bytes(uint32_t line_count, const View *view, bool keep, int slots);

/* Called for each line that has pixels, with its place in the pass, and otherwise like a Task. */
typedef bool Visitor(void *argument, const PackedPixels *packed, size_t place, int slot);

typedef struct {
    const char *stage;
    const uint32_t *lines; /* all different */
    size_t count;          /* of `lines` */
    size_t group;          /* how many lines in a row go to one thread; 0 for a good default */
    Visitor *visit;
    void *argument;
    const uint32_t *counts; /* optional: an array by line that `visit` adds to */
} Pass;

bool pixel_cache_visit(PixelCache *cache, const Pass *pass, Error *error);

/* By line. A summary is filled by the first pass that includes its line. */
const PixelSummary *pixel_cache_summaries(const PixelCache *cache);

/* Puts lines of like size and place next to each other, so that a pass finds its memory cached. */
bool pixel_cache_sort(const PixelCache *cache, uint32_t *lines, size_t count, Error *error);

#endif
