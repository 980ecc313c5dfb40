#include "engine/normals/kernels.h"

#include "engine/normals/contributors_kernel.h"
#include "engine/normals/high_frequency_kernel.h"
#include "engine/normals/nearest_kernel.h"

const NormalKernels KERNELS(normal_kernels) = {
    .open_claims = open_claims,
    .claim = claim,
    .claim_for_series = claim_for_series,
    .find_unclaimed = find_unclaimed,
    .settle_claims = settle_claims,
};
