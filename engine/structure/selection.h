/* Which lines the focus mu puts first, and how many the emphasis sigma selects. */
#ifndef ENGINE_STRUCTURE_SELECTION_H
#define ENGINE_STRUCTURE_SELECTION_H

#include <stdbool.h>
#include <stdint.h>

/* A line's place is its position when lines are sorted by the distance of their rank from the
 * focus, mu (n - 1), lower rank first among equals. The places depend on mu only through this. */
typedef struct {
    int32_t count;
    int32_t mirror; /* twice the focus, rounded up: ranks r and mirror - r face each other */
    int32_t below;  /* the highest rank at or below the focus */
    /* Where twice the focus is whole, facing ranks are twins: equally near, in adjacent places.
     * Places below this one have a twin, or stand on the focus. */
    int32_t twins_end;
} Focus;

Focus focus_of(double mu, uint32_t count);

/* Lines that the ranking leaves out come after all others, and so are never selected. */
static inline int32_t focus_place(const Focus *focus, int32_t rank) {
    if (rank >= focus->count)
        return rank;
    int32_t facing = focus->mirror - rank;
    if (rank > focus->below)
        return rank - (facing > 0 ? facing : 0);
    int32_t last_nearer = facing - 1 < focus->count - 1 ? facing - 1 : focus->count - 1;
    return last_nearer > rank ? last_nearer - rank : 0;
}

/* The first place that is as near to the focus as this one. */
static inline int32_t focus_tier(const Focus *focus, int32_t place) {
    return place - (place > 0 && place < focus->twins_end && (place + focus->mirror) % 2 == 0);
}

/* The selected lines are those in the places below this. */
int32_t selection_count(double sigma, uint32_t count);

#endif
