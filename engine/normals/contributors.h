/* The contributing line c(x, y) of Eq. 9: among the lines whose footprint B_i holds a pixel, the
 * one with the smallest delta, and then the nearest. */
#ifndef ENGINE_NORMALS_CONTRIBUTORS_H
#define ENGINE_NORMALS_CONTRIBUTORS_H

#include "engine/normals/contributor_block.h"
#include "engine/normals/selection.h"

/* A layer of ContributorBlock, from the lines with priorities from `first` up to `end`. Those
 * with lower priorities win anyway, so a layer also serves a sigma that selects fewer lines, unless
 * that sigma parts the two lines of a tie. */
Layer *contributors_compute(const Drawing *drawing, Blocks blocks, int32_t first, int32_t end,
                            Job *job, Error *error);

/* The same for lines that are painted on top, which are all equal: those of `mask`, or if that is
 * NULL the style's highlighted ones. In place of the slope it holds the offset from the nearest of
 * them, with 127 for the edge of the stroke, which is `radius` pixels out. */
Layer *contributors_of_strokes(const Drawing *drawing, const Scene *mask, double radius,
                               Blocks blocks, Job *job, Error *error);

#endif
