/* What describes a whole view: its histogram, its distortion, and the phi that bounds that. */
#include "engine/illumination.h"
#include "engine/palette.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The automatic phi is a whole number of tenths, down to -40. */
enum { AUTO_TENTHS = 400 };

bool render_histogram(const Drawing *drawing, Histogram *histogram, Job *job, Error *error) {
    Sheets sheets;
    const Histogram *found = sheets_open_view(&sheets, drawing, job, error)
                                 ? sheets_histogram(&sheets, job, error)
                                 : NULL;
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

/* How many pixels have each code, which is all that the distortion at any phi depends on. */
typedef struct {
    const Drawing *drawing;
    int32_t lowest;
    size_t row_size, size;
    uint32_t **counts; /* by slot, then [shade - lowest][cluster][level]; summed into the first */
    int slots;
    Palette *palette;
    float *differences; /* by place in the palette; negative until it is needed */
} Census;

static bool count_codes(void *context, const int32_t *codes, size_t count, int slot) {
    Census *census = context;
    if (!census->counts[slot] && !(census->counts[slot] = calloc(census->size, sizeof(uint32_t))))
        return false;
    uint32_t *counts = census->counts[slot];
    for (size_t i = 0; i < count; i++)
        if (codes[i] != CODE_EMPTY) {
            size_t shade = (size_t)((codes[i] >> CODE_SHADE_SHIFT) + SHADE_LOWEST - census->lowest);
            counts[shade * census->row_size + codes[i] % (1 << CODE_SHADE_SHIFT)]++;
        }
    return true;
}

static bool count_view(Census *census, Sheets *sheets, Job *job, Error *error) {
    const Drawing *drawing = census->drawing;
    Illumination illumination;
    bool done = illumination_open(&illumination, sheets, drawing->style->shading == SHADING_NONE,
                                  job, error);
    census->lowest = illumination.lighting.lowest;
    census->row_size = (size_t)LEVELS * (drawing->clusters ? drawing->clusters->count : 1);
    census->size = census->row_size * (SHADE_FULL - census->lowest + 1);
    census->counts[0] = calloc(census->size, sizeof(uint32_t));
    done = done && (census->counts[0]
                        ? illumination_survey(&illumination, count_codes, census, NULL, job, error)
                        : error_memory(error));
    illumination_close(&illumination);
    for (int slot = 1; done && slot < census->slots; slot++)
        for (size_t i = 0; census->counts[0] && census->counts[slot] && i < census->size; i++)
            census->counts[0][i] += census->counts[slot][i];
    return done;
}

/* Prepares for any strength between 0 and `phi`. The census is to be closed, also on failure. */
static bool census_take(Census *census, const Drawing *drawing, double phi, Job *job,
                        Error *error) {
    *census = (Census){.drawing = drawing, .slots = job_slots(job)};
    census->counts = calloc((size_t)census->slots, sizeof *census->counts);
    if (!census->counts) {
        error_memory(error);
        return false;
    }
    Sheets sheets;
    bool done =
        sheets_open_view(&sheets, drawing, job, error) && count_view(census, &sheets, job, error);
    sheets_close(&sheets);
    if (!done || !(census->palette = palette_acquire(drawing, census->lowest, phi, job, error)))
        return false;
    Shades shades = palette_shades(census->palette, drawing->style, phi);
    size_t places = census->row_size * (shades.last_row - shades.first_row + 1);
    census->differences = malloc(places * sizeof(float));
    if (!census->differences) {
        error_memory(error);
        return false;
    }
    for (size_t i = 0; i < places; i++)
        census->differences[i] = -1;
    return true;
}

static void census_close(Census *census) {
    for (int slot = 0; census->counts && slot < census->slots; slot++)
        free(census->counts[slot]);
    free(census->counts);
    free(census->differences);
    palette_release(census->palette);
}

static Lab lab_at(const Shades *shades, size_t place) {
    Rgba colour;
    memcpy(&colour, &shades->colours[place], sizeof colour);
    return lab_from_rgb((Rgb){colour.r / 255.0, colour.g / 255.0, colour.b / 255.0});
}

static double distortion_at(Census *census, double phi) {
    Shades shades = palette_shades(census->palette, census->drawing->style, phi);
    const uint32_t *count = census->counts[0];
    size_t plain = (size_t)-shades.first_row * census->row_size;
    double total = 0, pixels = 0;
    for (int32_t shade = census->lowest; shade <= SHADE_FULL; shade++) {
        size_t row = (size_t)(shades_row(&shades, shade) - shades.first_row) * census->row_size;
        for (size_t i = 0; i < census->row_size; i++, count++) {
            if (!*count)
                continue;
            float *difference = &census->differences[row + i];
            if (*difference < 0)
                *difference =
                    (float)lab_ciede2000(lab_at(&shades, plain + i), lab_at(&shades, row + i));
            total += (double)*count * *difference;
            pixels += *count;
        }
    }
    return pixels > 0 ? total / pixels : 0;
}

bool render_distortion(const Drawing *drawing, double *delta_e, Job *job, Error *error) {
    Census census;
    bool done = census_take(&census, drawing, drawing->style->phi, job, error);
    if (done)
        *delta_e = distortion_at(&census, drawing->style->phi);
    census_close(&census);
    return done;
}

bool render_auto_phi(const Drawing *drawing, double max_delta_e, double *phi, Job *job,
                     Error *error) {
    Census census;
    bool done = census_take(&census, drawing, -AUTO_TENTHS / 10.0, job, error);
    int allowed = 0, refused = AUTO_TENTHS + 1;
    while (done && refused - allowed > 1) {
        int tenths = (allowed + refused) / 2;
        if (distortion_at(&census, -tenths / 10.0) <= max_delta_e)
            allowed = tenths;
        else
            refused = tenths;
    }
    *phi = -allowed / 10.0;
    census_close(&census);
    return done;
}
