/* For the instruction sets that cannot compress a vector themselves. */
#ifndef ENGINE_SIMD_SET_LANES_H
#define ENGINE_SIMD_SET_LANES_H

#include <stdint.h>

/* The lanes that are set in each four-bit mask. */
static const int32_t SET_LANES[16][4] = {
    {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
    {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};

#endif
