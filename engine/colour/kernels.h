/* The inner loop of colour composition. */
#ifndef ENGINE_COLOUR_KERNELS_H
#define ENGINE_COLOUR_KERNELS_H

#include "engine/colour/composition.h"
#include "engine/simd/dispatch.h"

typedef struct {
    /* Replaces `count` codes, a whole number of vectors, by their colours. */
    void (*colour)(const ColourLookup *lookup, int32_t *codes, size_t count);
} ColourKernels;

DISPATCH_KERNELS(ColourKernels, colour_kernels)

#endif
