#include "engine/anomaly/anomaly.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/anomaly/series/series.h"
#include "engine/anomaly/tracks/tracks.h"
#include "engine/base/minmax.h"
#include "engine/base/sort.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A line with fewer points is not judged, unless most lines have as few. */
    ENOUGH_POINTS = 6,
    TASK_LINES = 4 * BATCH,
};

/* Below this score no cue is worth naming. */
static const float NOTABLE_SCORE = 3;

/* Between cues that are at least this sure, only their preference picks the reason. */
static const float CERTAIN_DEVIATION = 10;

/* The spread of a measure is the distance from its median to this quantile, in units of a normal
 * distribution's. It holds while fewer than a fifth of the lines are odd. */
static const float SPREAD_QUANTILE = 0.8F;
static const float SPREAD_DEVIATIONS = 0.8416F;

typedef struct {
    const Population *population;
    const Detector *detector;
    float measures[MOST_CUES][REFERENCES];
    float median[MOST_CUES], spread[MOST_CUES];
    Anomalies *anomalies;
} Scoring;

static uint32_t find_least_points(const Lines *lines) {
    uint32_t sizes[ENOUGH_POINTS + 1] = {0}, least = 2;
    for (uint32_t line = 0; line < lines->count; line++)
        sizes[min(lines_size(lines, line), ENOUGH_POINTS)]++;
    for (uint32_t fewer = sizes[1] + sizes[2];
         least < ENOUGH_POINTS && fewer <= lines->count * 0.8;)
        fewer += sizes[++least];
    return least;
}

static bool draw_sample(const AnomalyInput *input, Population *population) {
    const Lines *lines = population->lines = input->lines;
    SortList eligible = {0};
    bool reserved = sort_list_reserve(&eligible, (size_t)lines->count + 1);
    population->least_points = find_least_points(lines);
    for (uint32_t line = 0; reserved && line < lines->count; line++)
        if (lines_size(lines, line) >= population->least_points)
            eligible.items[eligible.count++] = (uint64_t)input->hashes[line] << 32 | line;
    sort_list_sort(&eligible, 32, UINT32_MAX);
    population->count = (int)min(eligible.count, SAMPLE_LINES);
    for (int i = 0; i < population->count; i++)
        population->line[i] = (uint32_t)eligible.items[i];
    sort_list_clear(&eligible);
    return reserved;
}

static bool measure_references(void *argument, size_t task, int slot) {
    Scoring *scoring = argument;
    const Detector *detector = scoring->detector;
    int first = (int)task * BATCH, count = min(BATCH, detector->references->count - first);
    Examined examined;
    if (!detector->examine(detector, scoring->anomalies->reference_line + first, count, slot,
                           &examined))
        return false;
    for (int i = 0; i < count; i++)
        for (int cue = 0; cue < detector->cue_count; cue++)
            scoring->measures[cue][first + i] =
                examined.subject[i] ? detector->cues[cue]->measure(examined.subject[i]) : NAN;
    return true;
}

static bool calibrate(Scoring *scoring, Job *job, Error *error) {
    const Detector *detector = scoring->detector;
    int count = detector->references->count;
    scoring->anomalies->reference_count = (uint32_t)count;
    for (int i = 0; i < count; i++)
        scoring->anomalies->reference_line[i] = detector->references->items[i].line;
    if (!job_run(job, "anomaly", (count + BATCH - 1) / BATCH, measure_references, scoring, error))
        return false;
    for (int cue = 0; cue < detector->cue_count; cue++) {
        float median = quantile(scoring->measures[cue], count, 0.5F);
        float spread =
            (quantile(scoring->measures[cue], count, SPREAD_QUANTILE) - median) / SPREAD_DEVIATIONS;
        scoring->median[cue] = median;
        scoring->spread[cue] = hypotf(spread, detector->cues[cue]->least_spread);
    }
    return true;
}

/* After its allowance, a cue at the threshold is still at the threshold. */
static float weigh(const Cue *cue, float deviation) {
    deviation = (deviation - cue->allowance) / (1 - cue->allowance / ANOMALY_THRESHOLD);
    return cue->limit > 0 ? deviation / hypotf(1, deviation / cue->limit) : deviation;
}

/* Asks the cues in the order of their claims, until one can bear its claim out. */
static void explain(const Detector *detector, const void *subject, float *claims,
                    Finding *finding) {
    while (finding->reason == REASON_NORMAL) {
        int chosen = 0;
        for (int i = 1; i < detector->cue_count; i++)
            chosen = claims[i] > claims[chosen] ? i : chosen;
        detector->cues[chosen]->explain(subject, finding);
        claims[chosen] = 0;
    }
}

static void judge(const Scoring *scoring, const void *subject, Finding *finding) {
    const Detector *detector = scoring->detector;
    float squares = 0, claims[MOST_CUES] = {0};
    for (int i = 0; i < detector->cue_count; i++) {
        const Cue *cue = detector->cues[i];
        float deviation =
            weigh(cue, (cue->measure(subject) - scoring->median[i]) / scoring->spread[i]);
        if (!(deviation > 0))
            continue;
        squares += deviation * deviation;
        claims[i] = min(deviation, CERTAIN_DEVIATION) * cue->preference;
    }
    finding->score = sqrtf(squares);
    finding->reason = REASON_NORMAL;
    if (finding->score >= NOTABLE_SCORE)
        explain(detector, subject, claims, finding);
}

Finding anomaly_unjudged(uint32_t size) {
    Finding finding = {.reason = REASON_UNJUDGED, .last = size - 1};
    for (int i = 0; i < FINDING_NEAREST; i++)
        finding.nearest[i] = NO_REFERENCE;
    return finding;
}

static bool judge_lines(void *argument, size_t task, int slot) {
    const Scoring *scoring = argument;
    Anomalies *anomalies = scoring->anomalies;
    uint32_t line = (uint32_t)task * TASK_LINES, end = min(line + TASK_LINES, anomalies->count);
    while (line < end) {
        uint32_t lines[BATCH];
        int count = 0;
        for (; line < end && count < BATCH; line++) {
            uint32_t size = lines_size(scoring->population->lines, line);
            anomalies->findings[line] = anomaly_unjudged(size);
            if (scoring->detector && size >= scoring->population->least_points)
                lines[count++] = line;
        }
        Examined examined;
        if (count && !scoring->detector->examine(scoring->detector, lines, count, slot, &examined))
            return false;
        for (int i = 0; i < count; i++) {
            if (!examined.subject[i])
                continue;
            Finding *finding = &anomalies->findings[lines[i]];
            memcpy(finding->nearest, examined.nearest[i]->reference,
                   min(examined.nearest[i]->count, FINDING_NEAREST) * sizeof *finding->nearest);
            judge(scoring, examined.subject[i], finding);
        }
    }
    return true;
}

static bool score(Scoring *scoring, const AnomalyInput *input, Job *job, Error *error) {
    Projection projection = input->projection;
    const Population *population = scoring->population;
    Detector *detector = NULL;
    if (population->count > 0) {
        detector = input->are_series
                       ? series_learn(population, projection == PROJECTION_LOG_Y, job, error)
                       : tracks_learn(population, projection == PROJECTION_MERCATOR, job, error);
        if (!detector)
            return false;
    }
    scoring->detector = detector;
    size_t tasks = ((size_t)scoring->anomalies->count + TASK_LINES - 1) / TASK_LINES;
    bool done = (!detector || calibrate(scoring, job, error)) &&
                job_run(job, "anomaly", tasks, judge_lines, scoring, error);
    if (detector)
        detector->destroy(detector);
    return done;
}

Anomalies *anomalies_find(const AnomalyInput *input, Job *job, Error *error) {
    const Lines *lines = input->lines;
    Population population;
    Anomalies *anomalies = malloc(anomalies_bytes(lines->count));
    if (!anomalies || !draw_sample(input, &population)) {
        free(anomalies);
        error_memory(error);
        return NULL;
    }
    *anomalies = (Anomalies){.count = lines->count};
    Scoring scoring = {.population = &population, .anomalies = anomalies};
    if (score(&scoring, input, job, error))
        return anomalies;
    free(anomalies);
    return NULL;
}

/* Either detector learns into less than MODEL_BYTES. Sorting the hashes takes two copies. */
size_t anomalies_work_bytes(uint32_t line_count, int slots) {
    enum { MODEL_BYTES = 10 << 20, SLOT_BYTES = 2 << 20 };
    return anomalies_bytes(line_count) + (size_t)line_count * 2 * sizeof(uint64_t) + MODEL_BYTES +
           (size_t)slots * SLOT_BYTES;
}

bool anomalies_are_valid(const Anomalies *anomalies, size_t size, const Lines *lines) {
    if (size != anomalies_bytes(lines->count) || anomalies->count != lines->count ||
        anomalies->reference_count > REFERENCES)
        return false;
    bool valid = true;
    for (uint32_t i = 0; i < anomalies->reference_count; i++)
        valid &= anomalies->reference_line[i] < lines->count;
    for (uint32_t line = 0; line < lines->count; line++) {
        const Finding *finding = &anomalies->findings[line];
        valid &= finding->score >= 0 && isfinite(finding->score) && finding->reason < REASONS &&
                 finding->first <= finding->last && finding->last < lines_size(lines, line);
        for (int i = 0; i < FINDING_NEAREST; i++)
            valid &= finding->nearest[i] < anomalies->reference_count ||
                     finding->nearest[i] == NO_REFERENCE;
    }
    return valid;
}
