/* What lighting hands to colour composition. Each pixel is a code of 32 bits. From the lowest:
 *
 *     level:8     the density's position t on the colormap
 *     cluster:4   the densest one
 *     shade       (I_empty - I) / (I_empty - I_min), the fraction of Eq. 12, in steps of 1/256 and
 *                 counted from SHADE_LOWEST
 *
 * The strength phi is not in it yet, so one picture's codes tell the distortion of every phi. */
#ifndef ENGINE_LIGHTING_CODES_H
#define ENGINE_LIGHTING_CODES_H

enum {
    LEVELS = 256,
    CODE_EMPTY = -1,
    CODE_CLUSTER_SHIFT = 8,
    CODE_SHADE_SHIFT = CODE_CLUSTER_SHIFT + 4,
    SHADE_FULL = 256,
    SHADE_LOWEST = -4 * SHADE_FULL, /* a slope that faces the light is brighter than flat ground */
};

#endif
