/* Hues for clusters: near for those that cover the same ground, and never hard to tell apart. */
#ifndef ENGINE_CLUSTERS_HUES_H
#define ENGINE_CLUSTERS_HUES_H

#include "engine/clusters/assign.h"

/* Fills `hues` with whole degrees. Any two are about 0.75 * 360 / count apart, or more. */
void hues_place(const Traffic *traffic, uint32_t cell_count, int count, double *hues);

#endif
