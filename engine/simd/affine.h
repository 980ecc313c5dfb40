/* A map from one scale to another, which the vector primitives can apply as they load. */
#ifndef ENGINE_SIMD_AFFINE_H
#define ENGINE_SIMD_AFFINE_H

/* A value v becomes (v - origin) * scale - offset. */
typedef struct {
    double origin, scale, offset;
} Affine;

#endif
