/* A line's band is its influence field L_l on a slab: a key at each pixel within the radius, for
 * the line's nearest pixel. Weighing it sums influence times the slab's agreement. */
#ifndef ENGINE_OUTLIERNESS_BANDS_H
#define ENGINE_OUTLIERNESS_BANDS_H

#include "engine/outlierness/agreement.h"

/* Room for one band in each slot. */
typedef struct Bands Bands;

/* Borrows `slab`, and follows it as it advances. NULL when out of memory. */
Bands *bands_create(const Slab *slab, int slots);
void bands_destroy(Bands *self);

/* Adds the weight of a line's band to `total`, in units of 1 / (KEY_FULL * LINE_WEIGHT). The slab
 * is settled. Threads may call it at once with their own slots. False when out of memory. */
bool bands_weigh(Bands *self, const PackedPixels *packed, int slot, uint64_t *total);

#endif
