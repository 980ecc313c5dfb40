#include "engine/anomaly/local.h"

#include "engine/geometry/excerpt.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const AnomalyInput *input;
    Box box;
} Clip;

static bool is_inside(const void *context, uint32_t point) {
    const Clip *clip = context;
    double x = clip->input->lines->x[point], y = clip->input->lines->y[point];
    if (clip->input->projection == PROJECTION_MERCATOR)
        x -= 360 * floor((x - clip->box.x0) / 360);
    return x >= clip->box.x0 && x <= clip->box.x1 &&
           (clip->input->are_series || (y >= clip->box.y0 && y <= clip->box.y1));
}

static void spread(const Anomalies *inside, const Excerpt *excerpt, const ExcerptRule *rule,
                   const Lines *lines, Anomalies *all) {
    *all = (Anomalies){lines->count, inside->reference_count, {0}};
    for (uint32_t i = 0; i < inside->reference_count; i++)
        all->reference_line[i] = excerpt->source_line[inside->reference_line[i]];
    for (uint32_t line = 0; line < lines->count; line++)
        all->findings[line] = anomaly_unjudged(lines_size(lines, line));
    for (uint32_t i = 0; i < inside->count; i++) {
        uint32_t line = excerpt->source_line[i], start = lines_start(lines, line);
        Finding *finding = &all->findings[line];
        *finding = inside->findings[i];
        finding->first = excerpt_source_point(rule, line, finding->first) - start;
        finding->last = excerpt_source_point(rule, line, finding->last) - start;
    }
}

static Anomalies *find_in_excerpt(const AnomalyInput *input, const Excerpt *excerpt, Job *job,
                                  Error *error) {
    uint32_t *hashes = malloc(((size_t)excerpt->lines.count + 1) * sizeof *hashes);
    if (!hashes) {
        error_memory(error);
        return NULL;
    }
    for (uint32_t i = 0; i < excerpt->lines.count; i++)
        hashes[i] = input->hashes[excerpt->source_line[i]];
    Anomalies *found = anomalies_find(
        &(AnomalyInput){&excerpt->lines, input->are_series, input->projection, hashes}, job, error);
    free(hashes);
    return found;
}

Anomalies *anomalies_find_within(const AnomalyInput *input, Box box, const uint8_t *entering,
                                 Job *job, Error *error) {
    const Lines *lines = input->lines;
    box.x1 += box.x0 > box.x1 ? 360 : 0;
    PointRange *ranges = calloc((size_t)lines->count + 1, sizeof *ranges);
    for (uint32_t line = 0; ranges && line < lines->count; line++)
        if (entering[line])
            ranges[line] = (PointRange){lines_start(lines, line), lines_start(lines, line + 1)};
    ExcerptRule rule = {ranges, is_inside, &(Clip){input, box}, false};
    Excerpt excerpt = {0};
    Anomalies *all = malloc(anomalies_bytes(lines->count)), *inside = NULL;
    if (all && ranges && excerpt_create(lines, &rule, &excerpt))
        inside = find_in_excerpt(input, &excerpt, job, error);
    else
        error_memory(error);
    if (inside) {
        spread(inside, &excerpt, &rule, lines, all);
    } else {
        free(all);
        all = NULL;
    }
    free(inside);
    excerpt_clear(&excerpt);
    free(ranges);
    return all;
}
