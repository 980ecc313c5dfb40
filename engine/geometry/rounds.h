/* The lines of a scene dealt into rounds, in which they are to be drawn. sweep.h visits them. Only
 * a scene with tubes can have any. */
#ifndef ENGINE_GEOMETRY_ROUNDS_H
#define ENGINE_GEOMETRY_ROUNDS_H

#include "engine/geometry/runs.h"

enum {
    ROUND_LAST = 254,
    ROUND_NEVER = 255,
    /* Up to this many lines are always drawn in full. */
    ROUNDS_FEW_LINES = 20000,
};

/* Immutable. */
typedef struct Rounds {
    /* In a sample, the last round. Each round doubles the share of the lines that have had their
     * turn, so after round r it is about 2^(r - halvings). */
    int halvings;
    uint8_t *first_of_leaf;
    uint8_t of_run[][INDEX_LEAF]; /* by place in the index */
} Rounds;

/* For free(). `of_line` has the round of each line. What a mask hides is in ROUND_NEVER. */
Rounds *rounds_create(const Scene *scene, const uint8_t *of_line, Job *job, Error *error);

/* The scene's `sample`, given how many of its lines show. A line's turn follows from its number. */
Rounds *rounds_of_sample(const Scene *scene, uint32_t shown, Job *job, Error *error);

size_t rounds_bytes(size_t run_count);

#endif
