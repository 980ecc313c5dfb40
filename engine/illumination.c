#include "engine/illumination.h"

#include "engine/buffers.h"
#include "engine/kernels/kernels.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool set_curve(Curve *curve, Sheets *sheets, Job *job, Error *error) {
    const Scale *scale = &sheets->drawing->style->scale;
    const Histogram *histogram = sheets->drawing->histogram;
    if (!histogram && tone_needs_histogram(scale)) {
        histogram = sheets_histogram(sheets, job, error);
        if (!histogram)
            return false;
    }
    Tone tone = tone_resolve(scale, histogram);
    double gain = tone.kind == SCALE_LOG ? M_LN2 / log1p(tone.vmax) : tone.exponent;
    *curve = (Curve){tone.kind, (float)fmin(gain, FLT_MAX), (float)log2(tone.vmax), NULL};
    if (tone.kind != SCALE_EQ_HIST)
        return true;
    float *shares = malloc(BINS * sizeof *shares);
    if (!shares)
        return error_memory(error);
    for (int bin = 0; bin < BINS; bin++)
        shares[bin] = (float)histogram_share(&tone.histogram, bin);
    curve->shares = shares;
    return true;
}

/* The paper's rule: I_min is that of the picture. */
static bool fit_to_view(Illumination *illumination, Job *job, Error *error) {
    Illumination over_view = *illumination;
    Sheets whole;
    bool partial = !sheets_cover_view(illumination->sheets), done = true;
    if (partial) {
        done = sheets_open_view(&whole, illumination->sheets->drawing, job, error);
        over_view.sheets = &whole;
    }
    size_t count = (size_t)job_slots(job) * CLUSTERS_MAX;
    float *darkest = calloc(count, sizeof *darkest);
    done = done && (darkest ? illumination_survey(&over_view, NULL, NULL, darkest, job, error)
                            : error_memory(error));
    if (done && darkest) {
        for (size_t i = CLUSTERS_MAX; i < count; i++)
            darkest[i % CLUSTERS_MAX] = fmaxf(darkest[i % CLUSTERS_MAX], darkest[i]);
        lighting_fit(&illumination->lighting, darkest);
    }
    free(darkest);
    if (partial)
        sheets_close(&whole);
    return done;
}

bool illumination_open(Illumination *illumination, Sheets *sheets, bool flat, Job *job,
                       Error *error) {
    const Style *style = sheets->drawing->style;
    illumination->sheets = sheets;
    illumination->curve = (Curve){0};
    lighting_init(&illumination->lighting, sheets->drawing, flat);
    if (!set_curve(&illumination->curve, sheets, job, error))
        return false;
    return flat || style->imin != IMIN_IMAGE || style->shading == SHADING_RGB ||
           fit_to_view(illumination, job, error);
}

void illumination_close(Illumination *illumination) {
    free((void *)illumination->curve.shares);
}

bool illumination_load(const Illumination *illumination, Job *job, Error *error) {
    Sheets *sheets = illumination->sheets;
    return sheets_load(sheets, LAYER_DENSITY, job, error) &&
           (!illumination->lighting.key_end ||
            (sheets_load(sheets, LAYER_CONTRIBUTORS, job, error) &&
             sheets_load(sheets, LAYER_TWIN, job, error)));
}

/* The rows with the selected twin wherever no earlier line is, or NULL when out of memory. */
static ContributorBlock *restore_twin(const LitRows *rows, const ContributorBlock *twin) {
    ContributorBlock *merged = buffer_take(sizeof *merged);
    for (int y = rows->top; merged && y < rows->top + rows->rows; y++)
        for (int x = 0; x < whole_vectors(rows->width); x++) {
            const ContributorBlock *from =
                twin->key[y][x] < rows->contributors->key[y][x] ? twin : rows->contributors;
            merged->key[y][x] = from->key[y][x];
            merged->ridge[y][x] = from->ridge[y][x];
        }
    return merged;
}

bool illumination_codes(const Illumination *illumination, size_t block, int top, int rows,
                        int32_t *codes, size_t stride, float *darkest) {
    const Sheets *sheets = illumination->sheets;
    LitRows lit = {sheets_block(sheets, LAYER_DENSITY, block),
                   sheets_block(sheets, LAYER_CONTRIBUTORS, block),
                   top,
                   rows,
                   sheets->blocks.rects[block].width,
                   codes,
                   stride,
                   darkest};
    if (!lit.density) {
        for (int y = 0; y < rows; y++)
            memset(codes + y * stride, CODE_EMPTY, whole_vectors(lit.width) * sizeof *codes);
        return true;
    }
    const ContributorBlock *twin = sheets_block(sheets, LAYER_TWIN, block);
    ContributorBlock *merged = NULL;
    if (twin && lit.contributors) {
        lit.contributors = merged = restore_twin(&lit, twin);
        if (!merged)
            return false;
    }
    kernels()->light(&illumination->lighting, &illumination->curve, &lit);
    buffer_give(merged, sizeof *merged);
    return true;
}

typedef struct {
    const Illumination *illumination;
    CodeVisitor visit;
    void *context;
    float *darkest;
} Survey;

static bool survey_block(void *argument, size_t block, int slot) {
    const Survey *survey = argument;
    const Sheets *sheets = survey->illumination->sheets;
    Rect rect = sheets->blocks.rects[block];
    if (sheets->first + block >= sheets->counted || !sheets_block(sheets, LAYER_DENSITY, block))
        return true;
    int32_t codes[RENDER_BAND_ROWS * BLOCK];
    size_t stride = (size_t)whole_vectors(rect.width);
    float *darkest = survey->darkest ? survey->darkest + slot * CLUSTERS_MAX : NULL;
    for (int top = 0; top < rect.height; top += RENDER_BAND_ROWS) {
        int rows = rect.height - top < RENDER_BAND_ROWS ? rect.height - top : RENDER_BAND_ROWS;
        if (!illumination_codes(survey->illumination, block, top, rows, codes, stride, darkest) ||
            (survey->visit && !survey->visit(survey->context, codes, rows * stride, slot)))
            return false;
    }
    return true;
}

bool illumination_survey(const Illumination *illumination, CodeVisitor visit, void *context,
                         float *darkest, Job *job, Error *error) {
    Sheets *sheets = illumination->sheets;
    Survey survey = {illumination, visit, context, darkest};
    for (size_t first = 0; sheets_turn(sheets, first); first += sheets->per_sheet)
        if (!illumination_load(illumination, job, error) ||
            !job_run(job, "survey", sheets->blocks.count, survey_block, &survey, error))
            return false;
    return true;
}
