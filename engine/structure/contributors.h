/* The high-frequency normal map: each pixel's contributing line, and the slope of its ridge. */
#ifndef ENGINE_STRUCTURE_CONTRIBUTORS_H
#define ENGINE_STRUCTURE_CONTRIBUTORS_H

#include "engine/layer.h"
#include "engine/structure/selection.h"

/* A key is the contributor's place (see Focus), above four bits for its cluster. */
enum { KEY_CLUSTER_BITS = 4, KEY_NONE = INT32_MAX };

typedef struct {
    int32_t key[BLOCK][BLOCK];
    /* Bytes from the lowest: the downhill slope's x and y, with 127 for the steepest of a ridge;
     * then the tangent's x and y, of length 127. y is down. */
    int32_t ridge[BLOCK][BLOCK];
} ContributorBlock;

/* A layer of ContributorBlock, from the lines in the places from `first` up to `end`. A pixel's
 * contributor does not depend on sigma, which only decides whether it counts, so a layer also
 * serves every sigma that selects fewer lines. */
Layer *contributors_compute(const Drawing *drawing, Blocks blocks, int32_t first, int32_t end,
                            Job *job, Error *error);

/* The same for the style's highlighted lines, which are all equal. In place of the slope it holds
 * the offset from the nearest of them, with 127 for the edge of the stroke. */
Layer *contributors_of_highlights(const Drawing *drawing, Blocks blocks, Job *job, Error *error);

/* From a highlighted line to where its stroke fades out, in pixels. */
double contributors_highlight_radius(const Style *style);

#endif
