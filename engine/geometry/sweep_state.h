/* What a sweep keeps between its rounds. sweep.h says what a sweep is. */
#ifndef ENGINE_GEOMETRY_SWEEP_STATE_H
#define ENGINE_GEOMETRY_SWEEP_STATE_H

#include "engine/base/sort.h"
#include "engine/geometry/open_pixels.h"
#include "engine/geometry/rounds.h"
#include "engine/geometry/window.h"

typedef struct {
    const Window *window;
    const Rounds *rounds;
    int next_round;
    /* The leaves that may still matter, as entries that are tagged with their next round: first
     * `waiting` that have had a turn, and from `unseen` on the rest, in the order of their rounds.
     */
    SortList leaves;
    size_t waiting, unseen;
    uint32_t due[ROUND_NEVER + 1]; /* how many of them have each next round */
} Sweep;

#endif
