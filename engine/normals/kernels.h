/* The inner loops that find contributors. The files *_kernel.h say what each does. */
#ifndef ENGINE_NORMALS_KERNELS_H
#define ENGINE_NORMALS_KERNELS_H

#include "engine/geometry/open_pixels.h"
#include "engine/normals/claims.h"

typedef struct {
    void (*open_claims)(const Window *window, const Ridge *ridge, Claims *claims);
    bool (*claim)(const Ridge *ridge, Claims *claims);
    void (*claim_for_series)(const Window *window, const Ridge *ridge, const uint64_t *entries,
                             size_t count, Claims *claims);
    bool (*find_unclaimed)(const Window *window, Claims *claims, OpenPixels *open);
    void (*settle_claims)(const Window *window, const Ridge *ridge, const Claims *claims,
                          ContributorBlock *block);
} NormalKernels;

DISPATCH_KERNELS(NormalKernels, normal_kernels)

#endif
