/* What describes a whole view: its histogram, its distortion, and the phi that bounds that. */
#include "engine/base/minmax.h"
#include "engine/colour/distortion.h"
#include "engine/density/density.h"
#include "engine/normals/contributor_block.h"
#include "engine/render/illumination.h"
#include "engine/render/render.h"
#include "engine/render/view_histogram.h"

#include <stdlib.h>
#include <string.h>

/* The automatic phi is a whole number of tenths, down to -40. */
enum { AUTO_TENTHS = 400 };

bool render_histogram(const Drawing *drawing, Histogram *histogram, Job *job, Error *error) {
    Sheets sheets;
    const Histogram *found =
        sheets_open_view(&sheets, drawing, job, error) ? view_histogram(&sheets, job, error) : NULL;
    *histogram = (Histogram){0};
    if (found) {
        *histogram = (Histogram){malloc(found->size), found->size};
        if (histogram->bytes)
            memcpy(histogram->bytes, found->bytes, found->size);
        else
            error_memory(error);
    }
    sheets_close(&sheets);
    return histogram->bytes != NULL;
}

static Distortion *count_sheets(Sheets *sheets, double phi, Job *job, Error *error) {
    const Drawing *drawing = sheets->drawing;
    Illumination illumination;
    Distortion *distortion = NULL;
    if (illumination_open(&illumination, sheets, drawing->style->shading == SHADING_NONE, job,
                          error))
        distortion = distortion_create(drawing, illumination.lighting.lowest, phi, job, error);
    bool counted = distortion && illumination_survey(&illumination, distortion_count, distortion,
                                                     NULL, job, error);
    illumination_close(&illumination);
    if (counted)
        return distortion;
    distortion_destroy(distortion);
    return NULL;
}

/* The view's distortion, ready for any strength between 0 and `phi`. */
static Distortion *count_view(const Drawing *drawing, double phi, Job *job, Error *error) {
    Sheets sheets;
    Distortion *distortion = sheets_open_view(&sheets, drawing, job, error)
                                 ? count_sheets(&sheets, phi, job, error)
                                 : NULL;
    sheets_close(&sheets);
    return distortion;
}

bool render_distortion(const Drawing *drawing, double *delta_e, Job *job, Error *error) {
    Distortion *distortion = count_view(drawing, drawing->style->phi, job, error);
    if (!distortion)
        return false;
    *delta_e = distortion_at(distortion, drawing->style->phi);
    distortion_destroy(distortion);
    return true;
}

bool render_auto_phi(const Drawing *drawing, double max_delta_e, double *phi, Job *job,
                     Error *error) {
    Distortion *distortion = count_view(drawing, -AUTO_TENTHS / 10.0, job, error);
    if (!distortion)
        return false;
    int allowed = 0, refused = AUTO_TENTHS + 1;
    while (refused - allowed > 1) {
        int tenths = (allowed + refused) / 2;
        if (distortion_at(distortion, -tenths / 10.0) <= max_delta_e)
            allowed = tenths;
        else
            refused = tenths;
    }
    *phi = -allowed / 10.0;
    distortion_destroy(distortion);
    return true;
}

size_t render_survey_bytes(const Drawing *drawing, bool shaded, int slots) {
    const View *view = &drawing->view;
    size_t blocks = SAMPLE_SHEET_BLOCKS;
    if (view->width <= RENDER_MAX_SIZE && view->height <= RENDER_MAX_SIZE)
        blocks = min(((view->width + BLOCK - 1) / BLOCK) * ((view->height + BLOCK - 1) / BLOCK),
                     SHEET_BLOCKS);
    return blocks * (sizeof(DensityBlock) + (shaded ? sizeof(ContributorBlock) : 0)) +
           (size_t)slots * density_scratch_bytes();
}
