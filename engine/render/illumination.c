#include "engine/render/illumination.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/lighting/kernels.h"
#include "engine/render/layers.h"
#include "engine/render/view_histogram.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool set_scale(ScaleTerms *terms, Sheets *sheets, Job *job, Error *error) {
    const Scale *scale = &sheets->drawing->style->scale;
    const Histogram *histogram = sheets->drawing->histogram;
    if (!histogram && scale_needs_histogram(scale)) {
        histogram = view_histogram(sheets, job, error);
        if (!histogram)
            return false;
    }
    ResolvedScale resolved = scale_resolve(scale, histogram);
    return scale_terms_init(terms, &resolved) || error_memory(error);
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
    illumination->scale = (ScaleTerms){0};
    lighting_init(&illumination->lighting, sheets->drawing, flat);
    if (!set_scale(&illumination->scale, sheets, job, error))
        return false;
    return flat || style->imin != IMIN_IMAGE || style->shading == SHADING_RGB ||
           fit_to_view(illumination, job, error);
}

void illumination_close(Illumination *illumination) {
    scale_terms_clear(&illumination->scale);
}

bool illumination_load(const Illumination *illumination, Job *job, Error *error) {
    Sheets *sheets = illumination->sheets;
    return layers_load(sheets, LAYER_DENSITY, job, error) &&
           (!illumination->lighting.normals.key_end ||
            (layers_load(sheets, LAYER_CONTRIBUTORS, job, error) &&
             layers_load(sheets, LAYER_TIE, job, error)));
}

/* The rows, with the line of LAYER_TIE given back the pixels that it lost to a line that is not
 * selected. NULL when out of memory. */
static ContributorBlock *restore_tie(const LitRows *rows, const ContributorBlock *tie) {
    ContributorBlock *merged = aligned_malloc(sizeof *merged);
    for (int y = rows->top; merged && y < rows->top + rows->rows; y++)
        for (int x = 0; x < whole_vectors(rows->width); x++) {
            const ContributorBlock *from =
                tie->key[y][x] < rows->contributors->key[y][x] ? tie : rows->contributors;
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
    const ContributorBlock *tie = sheets_block(sheets, LAYER_TIE, block);
    ContributorBlock *merged = NULL;
    if (tie && lit.contributors) {
        lit.contributors = merged = restore_tie(&lit, tie);
        if (!merged)
            return false;
    }
    lighting_kernels()->light(&illumination->lighting, &illumination->scale, &lit);
    free(merged);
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
        int rows = min(rect.height - top, RENDER_BAND_ROWS);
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
