/* The anomaly score, which is made for detection. docs/anomalies.md defines it.
 *
 * Each cue measures one way in which a line can be odd. A measure becomes a deviation by the median
 * and the spread of the reference lines, and the score is the root of the summed squares of the
 * positive deviations. The cost is linear in the points. */
#ifndef ENGINE_ANOMALY_ANOMALY_H
#define ENGINE_ANOMALY_ANOMALY_H

#include "engine/anomaly/common/finding.h"
#include "engine/anomaly/common/nearest.h"
#include "engine/base/job.h"
#include "engine/geometry/lines.h"
#include "engine/geometry/view.h"

/* Raise it whenever the same lines would get other findings: stored ones are keyed by it. */
enum { ANOMALY_METHOD_VERSION = 1 };

/* A line with at least this score is flagged. */
enum { ANOMALY_THRESHOLD = 6 };

/* One block from malloc, of anomalies_bytes, with no padding. It is stored as it is. */
typedef struct {
    uint32_t count, reference_count;
    uint32_t reference_line[REFERENCES]; /* the lines that a Finding's `nearest` counts among */
    Finding findings[];                  /* by line */
} Anomalies;

static inline size_t anomalies_bytes(uint32_t line_count) {
    return sizeof(Anomalies) + (size_t)line_count * sizeof(Finding);
}

static inline bool anomaly_is_flagged(const Finding *finding) {
    return finding->score >= ANOMALY_THRESHOLD;
}

typedef struct {
    const Lines *lines;
    bool are_series;
    Projection projection; /* under PROJECTION_MERCATOR they are in degrees */
    /* By line, a hash of its id. The lowest are the
     * sample, which so stays much the same when lines are added, removed or reordered. */
    const uint32_t *hashes;
} AnomalyInput;

/* The result does not depend on the threads or the processor. The caller frees it. */
Anomalies *anomalies_find(const AnomalyInput *input, Job *job, Error *error);

/* About the most memory that it takes, the result included. */
size_t anomalies_work_bytes(uint32_t line_count, int slots);

/* The finding of a line of `size` points that cannot be judged. */
Finding anomaly_unjudged(uint32_t size);

/* Whether `size` bytes are findings for these lines, with every index in range. */
bool anomalies_are_valid(const Anomalies *anomalies, size_t size, const Lines *lines);

#endif
