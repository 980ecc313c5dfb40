/* Colour distortion (section 4.2): the mean CIEDE2000 difference between the lit picture and the
 * plain one, over non-empty pixels. It depends only on how many pixels have each code, so one count
 * serves every phi. */
#ifndef ENGINE_COLOUR_DISTORTION_H
#define ENGINE_COLOUR_DISTORTION_H

#include "engine/colour/composition.h"

typedef struct Distortion Distortion;

/* For shades from `lowest` up, and any strength between 0 and `phi`. It borrows `drawing`. */
Distortion *distortion_create(const Drawing *drawing, int32_t lowest, double phi, Job *job,
                              Error *error);
void distortion_destroy(Distortion *distortion);

/* Counts pixels. Threads may call it at once with their own slots. False when out of memory. */
bool distortion_count(void *distortion, const int32_t *codes, size_t count, int slot);

/* Of all the pixels counted. No counting may run beside it. */
double distortion_at(Distortion *distortion, double phi);

#endif
