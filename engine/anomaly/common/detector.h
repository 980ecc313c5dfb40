/* What the score needs from a kind of line. A detector learns what is usual from a sample, and then
 * examines lines in batches. Each examined line is a subject, which its cues measure. */
#ifndef ENGINE_ANOMALY_COMMON_DETECTOR_H
#define ENGINE_ANOMALY_COMMON_DETECTOR_H

#include "engine/anomaly/common/finding.h"
#include "engine/anomaly/common/nearest.h"
#include "engine/base/job.h"
#include "engine/geometry/lines.h"

enum { MOST_CUES = 8, SAMPLE_LINES = 4096 };

/* One way in which a line can be odd. */
typedef struct {
    /* Larger is odder, and NaN means that the cue does not apply. It is roughly a logarithm, so
     * that ordinary lines make no long tail. */
    float (*measure)(const void *subject);
    /* Fills the reason, its figures and the stretch, which starts as the whole line. Where the
     * figures would not bear the reason out, it leaves the finding alone. The first cue never does.
     */
    void (*explain)(const void *subject, Finding *finding);
    /* A difference in the measure that never counts as more than one deviation, however alike the
     * lines are. */
    float least_spread;
    /* The cue with the largest deviation times this gives the reason. One that says more about
     * what happened is preferred. */
    float preference;
    /* The deviations that count for nothing, for a cue that searches so many places that an
     * ordinary line has some. Below 0, the cue also puts ordinary lines in order. */
    float allowance;
    /* The most that it can add to a score, or 0 for no limit. */
    float limit;
} Cue;

/* The lines that have points enough, or a random choice of them, in random order. */
typedef struct {
    const Lines *lines;
    uint32_t least_points;
    int count;
    uint32_t line[SAMPLE_LINES];
} Population;

/* A batch of examined lines. It is valid until the same slot examines another. */
typedef struct {
    const void *subject[BATCH]; /* NULL for a line that cannot be judged */
    const Nearest *nearest[BATCH];
} Examined;

typedef struct Detector Detector;
struct Detector {
    const Cue *const *cues;
    int cue_count;
    const References *references;
    /* May run at once for different slots of the job. False when out of memory. */
    bool (*examine)(const Detector *detector, const uint32_t *lines, int count, int slot,
                    Examined *examined);
    void (*destroy)(Detector *detector);
};

#endif
