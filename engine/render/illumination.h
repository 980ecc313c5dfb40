/* Joins the stages: from the layers of a sheet to the codes of its lit pixels. */
#ifndef ENGINE_RENDER_ILLUMINATION_H
#define ENGINE_RENDER_ILLUMINATION_H

#include "engine/density/scale.h"
#include "engine/lighting/lights.h"
#include "engine/render/sheets.h"

typedef struct {
    Sheets *sheets;
    Lighting lighting;
    ScaleTerms scale;
} Illumination;

/* Settles the scale and the lights for the whole view. With `flat`, there is no shading. It is to
 * be closed before the sheets, also on failure. */
bool illumination_open(Illumination *illumination, Sheets *sheets, bool flat, Job *job,
                       Error *error);
void illumination_close(Illumination *illumination);

/* Loads what the current sheet's codes need. */
bool illumination_load(const Illumination *illumination, Job *job, Error *error);

/* Writes the codes of up to RENDER_BAND_ROWS rows from `top`, of a block of the current sheet, in
 * whole vectors. `darkest` is as in LitRows. False when out of memory. */
bool illumination_codes(const Illumination *illumination, size_t block, int top, int rows,
                        int32_t *codes, size_t stride, float *darkest);

/* Looks at the codes of up to RENDER_BAND_ROWS rows, on any thread. False when out of memory. */
typedef bool (*CodeVisitor)(void *context, const int32_t *codes, size_t count, int slot);

/* Shows the visitor, if any, every counted block that has ink. `darkest` is NULL, or
 * CLUSTERS_MAX floats for each slot. */
bool illumination_survey(const Illumination *illumination, CodeVisitor visit, void *context,
                         float *darkest, Job *job, Error *error);

#endif
