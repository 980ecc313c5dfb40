#include "engine/density/sampling.h"

#include "engine/base/minmax.h"
#include "engine/density/kernels.h"
#include "engine/density/peaks.h"
#include "engine/geometry/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The standard error that a pixel's level on the colormap may have. The default colormap is about
 * 130 units of CIEDE2000 long. */
static const float LEVEL_ERROR = 0.009F;

/* An equalised scale spreads even the noise of the exact densities over all its colours. */
bool sampling_applies(const Drawing *drawing) {
    const Rounds *sample = drawing->scene->sample;
    return sample && sample->halvings && drawing->style->detail == DETAIL_AUTO &&
           drawing->style->scale.kind != SCALE_EQ_HIST;
}

/* How many times the default's lines a colormap needs, from its length in sRGB. */
static int colormap_strictness(const Colormap *colormap) {
    const double usual_length = 2.4;
    double length = 0;
    for (int i = 1; i < colormap->count; i++) {
        const float *a = colormap->stops[i - 1], *b = colormap->stops[i];
        length += hypotf(hypotf(b[0] - a[0], b[1] - a[1]), b[2] - a[2]);
    }
    return (int)fmin(ceil(pow(length / usual_length, 2)), 1 << 16);
}

/* A logarithm, or an exponent beyond those that settling allows for, shows more of the noise. */
static int scale_strictness(const Scale *scale) {
    if (scale->kind == SCALE_POWER && scale->exponent > 1)
        return (int)ceil(scale->exponent * scale->exponent);
    return scale->kind == SCALE_LOG                              ? 4
           : scale->kind == SCALE_POWER && scale->exponent < 0.3 ? 2
                                                                 : 1;
}

SamplingStyle sampling_style(const Drawing *drawing) {
    const Style *style = drawing->style;
    if (!sampling_applies(drawing))
        return (SamplingStyle){0};
    bool has_ceiling = style->scale.vmax > 0 && style->weight == WEIGHT_COUNT;
    return (SamplingStyle){
        has_ceiling ? ldexp(1, ilogb(fmax(style->scale.vmax, 1))) : 0,
        (double)scale_strictness(&style->scale) *
            (drawing->clusters ? 1 : max(colormap_strictness(&style->colormap), 1))};
}

typedef struct {
    const Drawing *drawing;
    Job *job;
} PeakRequest;

/* The most lines that cross a pixel. The largest of many noisy counts is too high by a quarter. */
static void *make_peak(void *argument, size_t *bytes, Error *error) {
    enum { LINES = 64 };
    const PeakRequest *request = argument;
    Drawing counted = *request->drawing;
    Style style = *counted.style;
    style.weight = WEIGHT_COUNT;
    counted.style = &style;
    Peaks peaks;
    if (!peaks_find(&counted, 1, LINES, &peaks, request->job, error))
        return NULL;
    double *peak = malloc(sizeof *peak);
    *bytes = sizeof *peak;
    if (peak)
        *peak = fmax(peaks.count ? peaks.at[0].density / 1.25 : 0, 1);
    else
        error_memory(error);
    return peak;
}

bool sampling_plan(const Drawing *drawing, float noise, Sampling *sampling, Job *job,
                   Error *error) {
    struct {
        LinesKey lines;
        Box box;
        int64_t width, height;
    } key = {drawing_lines_key(drawing), drawing->view.box, drawing->view.width,
             drawing->view.height};
    MemoRequest request = {"peak", &key, sizeof key, make_peak, &(PeakRequest){drawing, job}, free};
    Held held = {0};
    if (!memo_hold(drawing->memo, &request, &held, error))
        return false;
    double found = *(const double *)held.value;
    SamplingStyle style = sampling_style(drawing);
    memo_let_go(&held);
    double peak = style.ceiling > 0 ? fmin(found, style.ceiling) : found;
    double lines = style.strictness * noise / (LEVEL_ERROR * LEVEL_ERROR);
    /* The first pixels to be settled are at a sixth of the peak, or else far above a ceiling. */
    double least_share = lines / (lines + fmax(6 * peak, found));
    int halvings = drawing->scene->sample->halvings;
    int first = max(halvings + (int)ceil(log2(least_share)), 0);
    *sampling = (Sampling){(float)peak, (float)lines, first, first < halvings - 1};
    return true;
}

size_t sampling_bytes(const Drawing *drawing) {
    size_t planes = drawing->clusters ? (size_t)drawing->clusters->count : 1;
    return sizeof(Estimate) + planes * PLANE_ROOM * sizeof(float);
}

static size_t plane_bytes(const Canvas *canvas) {
    return (size_t)canvas->sum_stride * (size_t)canvas->window.height * sizeof(int32_t);
}

static void start_cluster(const Canvas *canvas, int cluster, Estimate *estimate) {
    if (!estimate->clusters) {
        memset(estimate->factor, 0, plane_bytes(canvas));
        for (SumKind kind = 0; kind < SUM_KINDS; kind++)
            memset(canvas->scratch->sums[kind], 0, plane_bytes(canvas));
    }
    if (!(estimate->clusters >> cluster & 1))
        memset(estimate->density[cluster], 0, plane_bytes(canvas));
    estimate->clusters |= 1U << cluster;
}

static bool add_round(const Canvas *canvas, SortList *entries, Estimate *estimate) {
    bool weighs = canvas->drawing->style->weight != WEIGHT_COUNT;
    canvas_sort_by_cluster(canvas->drawing, entries);
    for (size_t first = 0, end; first < entries->count; first = end) {
        int cluster = canvas_next_cluster(entries, first, &end);
        start_cluster(canvas, cluster, estimate);
        if (weighs) {
            canvas_clear_weights(canvas);
            if (!canvas_add_weights(canvas, entries->items + first, end - first))
                return false;
        }
        canvas_sum_lines(canvas, entries->items + first, end - first, false, false,
                         estimate->of_round);
        density_kernels()->add_to_open(weighs ? canvas_weights(canvas) : NULL, cluster, estimate);
    }
    return true;
}

static bool run_rounds(const Canvas *canvas, Sweep *sweep, const Sampling *sampling,
                       SortList *entries, Estimate *estimate) {
    int halvings = sweep->rounds->halvings;
    for (int round = sampling->first_round; round <= halvings; round++) {
        if (!sweep_gather(sweep, round, estimate->clusters ? &estimate->open : NULL, entries) ||
            !add_round(canvas, entries, estimate))
            return false;
        if (!estimate->clusters)
            continue;
        int32_t factor = 1 << (halvings - round);
        /* In the last round p is 1, and every pixel is settled. */
        Settling settling = {factor, (float)factor / sampling->peak,
                             sampling->lines_at_peak * (1 - 1 / (float)factor),
                             factor > 1 && canvas->drawing->clusters};
        if (!density_kernels()->settle(&settling, estimate))
            break;
    }
    return true;
}

bool sampling_estimate(const Canvas *canvas, const Sampling *sampling, SortList *entries,
                       Estimate *estimate) {
    Sweep sweep;
    estimate->width = canvas->window.width;
    estimate->height = canvas->window.height;
    estimate->stride = canvas->sum_stride;
    estimate->sums = canvas->scratch->sums;
    estimate->clusters = 0;
    memset(&estimate->open, 0, sizeof estimate->open);
    bool done = sweep_start(&sweep, &canvas->window, canvas->drawing->scene->sample) &&
                run_rounds(canvas, &sweep, sampling, entries, estimate);
    sweep_clear(&sweep);
    if (done && estimate->clusters)
        density_kernels()->scale_up(estimate);
    return done;
}
