#include "engine/normals/kernels.h"

#include "engine/normals/contributors_kernel.h"
#include "engine/normals/high_frequency_kernel.h"

const NormalKernels KERNELS(normal_kernels) = {
    .open_claims = open_claims,
    .claim = claim,
    .find_unclaimed = find_unclaimed,
    .settle_claims = settle_claims,
};
