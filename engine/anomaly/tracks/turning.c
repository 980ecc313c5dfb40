#include "engine/anomaly/tracks/turning.h"

#include "engine/anomaly/tracks/passage.h"
#include "engine/base/minmax.h"

/* In radians for each stride, beyond what others turn there. A gentler curve is no evidence. */
static const float TURN_ALLOWANCE = 0.07F;

/* In radians. Evidence well under this is chance. */
static const float TURN_SLACK = 2;

/* A swing to one side counts once it reaches this many radians. */
static const float SWING = 0.5F;

static Stretch find_turns(const Passage *passage) {
    const Path *path = &passage->path;
    for (int i = 0; i < path->count; i++)
        path->evidence[i] = fabsf(path->turn[i]) - passage->around[i].turning;
    return stretch_strongest(path->evidence, path->count, 1, TURN_ALLOWANCE);
}

/* A stretch's heading, followed from stride to stride. */
typedef struct {
    float total, usual; /* turning either way */
    float net, range;   /* from the first to the last, and from the leftmost to the rightmost */
    int swings;         /* to the left and the right in turn */
} Turns;

static Turns follow(const Passage *passage, Stretch strides) {
    Turns turns = {0};
    float left = 0, right = 0, furthest = 0, side = 0;
    for (int i = strides.first; i <= strides.last; i++) {
        float turn = isnan(passage->path.turn[i]) ? 0 : passage->path.turn[i];
        turns.total += fabsf(turn);
        turns.usual += passage->around[i].turning;
        turns.net += turn;
        left = max(left, turns.net);
        right = min(right, turns.net);
        float moved = turns.net - furthest;
        if (moved * side > 0) {
            furthest = turns.net;
        } else if (fabsf(moved) >= SWING) {
            furthest = turns.net;
            side = copysignf(1, moved);
            turns.swings++;
        }
    }
    turns.range = left - right;
    return turns;
}

/* A track that changes course turns one way. Turning that is then undone gains it nothing, and
 * counts half as much again. */
static float measure_turning(const void *subject) {
    Stretch strides = find_turns(subject);
    Turns turns = follow(subject, strides);
    float undone = 1 - fabsf(turns.net) / max(turns.total, 1e-6F);
    return logf(TURN_SLACK + strides.excess * (1 + undone / 2));
}

/* A detour swings out, across and back: three swings. */
static Reason name_turns(Turns turns) {
    if (turns.range > 1.3 * M_PI)
        return REASON_LOOP;
    if (turns.swings > 3)
        return REASON_ZIGZAG;
    if (fabsf(turns.net) > 0.75 * M_PI)
        return REASON_U_TURN;
    return turns.swings == 3 ? REASON_DETOUR : REASON_TURN;
}

static void explain_turning(const void *subject, Finding *finding) {
    const Passage *passage = subject;
    Stretch strides = find_turns(passage);
    Turns turns = follow(passage, strides);
    path_mark(&passage->path, max(strides.first - 1, 0), strides.last, finding);
    finding->reason = name_turns(turns);
    finding->value = turns.total * 180 / M_PI;
    finding->usual = turns.usual * 180 / M_PI;
}

const Cue CUE_TURNING = {measure_turning, explain_turning, .least_spread = 0.06F,
                         .preference = 1.5F};
