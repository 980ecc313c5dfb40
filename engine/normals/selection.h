/* The selected lines S_sigma(mu) of section 3.3. Eq. 6 normalises a rank to l' = rank / (n - 1),
 * and the lines with the smallest delta = |l' - mu| are selected.
 *
 * Only the order of the deltas matters, so a line gets a whole number, its priority: 0 for the
 * smallest delta, 1 for the next, and the lower rank first in a tie. */
#ifndef ENGINE_NORMALS_SELECTION_H
#define ENGINE_NORMALS_SELECTION_H

#include "engine/base/minmax.h"

#include <stdbool.h>
#include <stdint.h>

/* All that the priorities depend on. The focus is the rank mu (n - 1), which need not be whole. */
typedef struct {
    int32_t count;  /* n */
    int32_t mirror; /* twice the focus, rounded up: rank r faces rank mirror - r across the focus */
    int32_t below;  /* the highest rank at or below the focus */
    /* Where twice the focus is whole, facing ranks tie. The priorities below this one are such
     * pairs, after the rank on the focus if there is one. Otherwise it is 0. */
    int32_t ties_end;
} Focus;

Focus focus_of(double mu, uint32_t count);

/* How many lines come before this one: those between it and the rank that it faces. Lines that the
 * ranking leaves out come after all others, and so are never selected. */
static inline int32_t focus_priority(const Focus *focus, int32_t rank) {
    int32_t facing = focus->mirror - rank;
    int32_t above = rank - max(facing, 0), below = max(min(facing, focus->count) - 1 - rank, 0);
    /* Ranks come in no order, so a branch on the side would often be mispredicted. */
    int32_t is_above = -(int32_t)(rank > focus->below);
    return rank >= focus->count ? rank : (above & is_above) | (below & ~is_above);
}

/* The first priority with the same delta as this one: itself, or the one before in a tie. */
static inline int32_t focus_tie_start(const Focus *focus, int32_t priority) {
    bool second_of_pair =
        priority > 0 && priority < focus->ties_end && (priority + focus->mirror) % 2 == 0;
    return priority - second_of_pair;
}

/* |S_sigma(mu)|. The selected lines are those whose priorities are below it. */
int32_t selection_count(double sigma, uint32_t count);

#endif
