#include "engine/colour/distortion.h"

#include "engine/colour/lab.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct Distortion {
    const Style *style;
    int32_t lowest;
    size_t row_size, size;
    Palette *palette;
    float *differences; /* by place in the palette; negative until it is needed */
    int slots;
    uint32_t *
        counts[]; /* by slot, then [shade - lowest][cluster][level]; only the first is never NULL */
};

static bool allocate(Distortion *self, double phi) {
    ColourLookup lookup = palette_lookup(self->palette, self->style, phi);
    size_t places = self->row_size * (lookup.last_row - lookup.first_row + 1);
    self->counts[0] = calloc(self->size, sizeof(uint32_t));
    self->differences = malloc(places * sizeof(float));
    for (size_t i = 0; self->differences && i < places; i++)
        self->differences[i] = -1;
    return self->counts[0] && self->differences;
}

Distortion *distortion_create(const Drawing *drawing, int32_t lowest, double phi, Job *job,
                              Error *error) {
    Distortion *self = calloc(1, sizeof *self + job_slots(job) * sizeof(uint32_t *));
    if (!self) {
        error_memory(error);
        return NULL;
    }
    self->style = drawing->style;
    self->lowest = lowest;
    self->row_size = (size_t)LEVELS * (drawing->clusters ? drawing->clusters->count : 1);
    self->size = self->row_size * (SHADE_FULL - lowest + 1);
    self->slots = job_slots(job);
    self->palette = palette_acquire(drawing, lowest, phi, job, error);
    if (self->palette && (allocate(self, phi) || error_memory(error)))
        return self;
    distortion_destroy(self);
    return NULL;
}

void distortion_destroy(Distortion *distortion) {
    if (!distortion)
        return;
    for (int slot = 0; slot < distortion->slots; slot++)
        free(distortion->counts[slot]);
    free(distortion->differences);
    palette_release(distortion->palette);
    free(distortion);
}

bool distortion_count(void *distortion, const int32_t *codes, size_t count, int slot) {
    Distortion *self = distortion;
    assert(slot < self->slots);
    if (!self->counts[slot] && !(self->counts[slot] = calloc(self->size, sizeof(uint32_t))))
        return false;
    uint32_t *counts = self->counts[slot];
    for (size_t i = 0; i < count; i++)
        if (codes[i] != CODE_EMPTY) {
            size_t shade = (size_t)((codes[i] >> CODE_SHADE_SHIFT) + SHADE_LOWEST - self->lowest);
            counts[shade * self->row_size + codes[i] % (1 << CODE_SHADE_SHIFT)]++;
        }
    return true;
}

/* Moves every thread's counts into the first. */
static void gather_counts(Distortion *self) {
    for (int slot = 1; slot < self->slots; slot++) {
        for (size_t i = 0; self->counts[slot] && i < self->size; i++)
            self->counts[0][i] += self->counts[slot][i];
        free(self->counts[slot]);
        self->counts[slot] = NULL;
    }
}

static Lab lab_at(const ColourLookup *lookup, size_t place) {
    Rgba colour;
    memcpy(&colour, &lookup->colours[place], sizeof colour);
    return lab_from_rgb((Rgb){colour.r / 255.0, colour.g / 255.0, colour.b / 255.0});
}

double distortion_at(Distortion *distortion, double phi) {
    gather_counts(distortion);
    ColourLookup lookup = palette_lookup(distortion->palette, distortion->style, phi);
    const uint32_t *count = distortion->counts[0];
    size_t plain = (size_t)-lookup.first_row * distortion->row_size;
    double total = 0, pixels = 0;
    for (int32_t shade = distortion->lowest; shade <= SHADE_FULL; shade++) {
        size_t row = (size_t)(lookup_row(&lookup, shade) - lookup.first_row) * distortion->row_size;
        for (size_t i = 0; i < distortion->row_size; i++, count++) {
            if (!*count)
                continue;
            float *difference = &distortion->differences[row + i];
            if (*difference < 0)
                *difference =
                    (float)lab_ciede2000(lab_at(&lookup, plain + i), lab_at(&lookup, row + i));
            total += (double)*count * *difference;
            pixels += *count;
        }
    }
    return pixels > 0 ? total / pixels : 0;
}
