#include "engine/colour/composition.h"

#include "engine/base/minmax.h"
#include "engine/colour/colormap.h"
#include "engine/colour/recent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_PALETTES = 8, MAX_ROW = 100 * ROWS_PER_SHIFT };

typedef struct {
    Rgb rgb;
    Lab lab;
} PlainColour;

struct Palette {
    RecentItem item;
    PaletteKey key;
    int32_t first_row, last_row, row_size;
    PlainColour *plain; /* row_size of them, while it is being filled */
    Rgba colours[];
};

static Recent recent = {.capacity = KEPT_PALETTES};

/* Direct RGB shading is c * I, which is c * (1 + I' / 100) with I' = -100 (1 - I). */
static double strength(const Style *style, double phi) {
    return style->shading == SHADING_RGB ? -100 : style->shading == SHADING_NONE ? 0 : phi;
}

static uint8_t to_byte(double value) {
    return (uint8_t)lrint(fmax(0, fmin(value, 1)) * 255);
}

static Rgba to_bytes(Rgb rgb) {
    return (Rgba){to_byte(rgb.r), to_byte(rgb.g), to_byte(rgb.b), 255};
}

/* The sine of the angle between the hues. */
static double hue_error(Lab wanted, Rgba colour) {
    Lab lab = lab_from_rgb((Rgb){colour.r / 255.0, colour.g / 255.0, colour.b / 255.0});
    return fabs(wanted.a * lab.b - wanted.b * lab.a) /
           sqrt((wanted.a * wanted.a + wanted.b * wanted.b) * (lab.a * lab.a + lab.b * lab.b));
}

/* Plain rounding can turn a pale colour's hue by two degrees. Where it turns it by more than one,
 * this tries rounding each channel the other way. Near grey, hue means nothing. */
static Rgba to_bytes_keeping_hue(Lab lab) {
    const double one_degree = 0.0175, least_chroma = 12;
    lab = lab_fit_gamut(lab);
    Rgb rgb = lab_to_rgb(lab);
    Rgba best = to_bytes(rgb);
    if (lab.a * lab.a + lab.b * lab.b < least_chroma * least_chroma)
        return best;
    double least = hue_error(lab, best), step = 1 / 255.0;
    for (int ways = 0; ways < 8 && least > one_degree; ways++) {
        Rgba other = to_bytes((Rgb){rgb.r + step * ((ways & 1) - 0.5),
                                    rgb.g + step * ((ways >> 1 & 1) - 0.5),
                                    rgb.b + step * ((ways >> 2) - 0.5)});
        double turn = hue_error(lab, other);
        best = turn < least ? other : best;
        least = fmin(turn, least);
    }
    return best;
}

/* The colour under a shift of I'. A single-hue colormap keeps its hue, as it would in HCL. */
static Rgba shifted(const PaletteKey *key, const PlainColour *plain, double shift) {
    if (key->scales_rgb) {
        double factor = 1 + shift / 100;
        return to_bytes((Rgb){plain->rgb.r * factor, plain->rgb.g * factor, plain->rgb.b * factor});
    }
    Lab lab = {fmax(0, fmin(plain->lab.l + shift, 100)), plain->lab.a, plain->lab.b};
    return key->clusters || key->colormap.single_hue ? to_bytes_keeping_hue(lab)
                                                     : to_bytes(lab_to_rgb(lab));
}

static bool fill_row(void *argument, size_t row, int slot) {
    (void)slot;
    Palette *palette = argument;
    const PaletteKey *key = &palette->key;
    double shift = (double)(palette->first_row + (int32_t)row) / ROWS_PER_SHIFT;
    for (int i = 0; i < palette->row_size; i++) {
        const PlainColour *plain = &palette->plain[i];
        /* With no shift, every kind of shading gives the same bytes. */
        palette->colours[row * palette->row_size + i] = shift != 0 ? shifted(key, plain, shift)
                                                        : key->clusters
                                                            ? to_bytes_keeping_hue(plain->lab)
                                                            : to_bytes(plain->rgb);
    }
    return true;
}

static void sample_ramps(const PaletteKey *key, int ramps, PlainColour *plain) {
    Colormap ramp = key->colormap;
    for (int cluster = 0; cluster < ramps; cluster++) {
        if (key->clusters)
            colormap_of_hue(key->hues[cluster], &ramp);
        for (int level = 0; level < LEVELS; level++) {
            Rgb rgb = colormap_at(&ramp, level / (LEVELS - 1.0));
            plain[cluster * LEVELS + level] = (PlainColour){rgb, lab_from_rgb(rgb)};
        }
    }
}

static Palette *make(const PaletteKey *key, int32_t first, int32_t last, Job *job, Error *error) {
    int ramps = key->clusters ? key->clusters : 1, row_size = ramps * LEVELS;
    size_t rows = (size_t)(last - first) + 1;
    Palette *palette = malloc(sizeof *palette + rows * row_size * sizeof(Rgba));
    PlainColour *plain = malloc(row_size * sizeof *plain);
    bool made = palette && plain;
    if (made) {
        *palette =
            (Palette){.first_row = first, .last_row = last, .row_size = row_size, .plain = plain};
        memcpy(&palette->key, key, sizeof *key);
        sample_ramps(key, ramps, plain);
        made = job_run(job, "palette", rows, fill_row, palette, error);
    } else {
        error_memory(error);
    }
    free(plain);
    if (made)
        return palette;
    free(palette);
    return NULL;
}

typedef struct {
    PaletteKey key;
    RowRange rows;
} Wanted;

static bool serves(const void *item, const void *argument) {
    const Palette *palette = item;
    const Wanted *wanted = argument;
    return palette->first_row <= wanted->rows.first && palette->last_row >= wanted->rows.last &&
           memcmp((const char *)&palette->key, (const char *)&wanted->key, sizeof wanted->key) == 0;
}

void palette_key_init(PaletteKey *key, const Drawing *drawing) {
    const Style *style = drawing->style;
    memset(key, 0, sizeof *key);
    key->scales_rgb = style->shading == SHADING_RGB || style->shading == SHADING_RGB_SCALED;
    if (drawing->clusters) {
        key->clusters = drawing->clusters->count;
        memcpy(key->hues, style->cluster_hue, key->clusters * sizeof *key->hues);
    } else {
        key->colormap = style->colormap;
    }
}

RowRange palette_rows(const Style *style, int32_t lowest, double phi, int step) {
    double dark = strength(style, phi) * ROWS_PER_SHIFT, bright = dark * lowest / SHADE_FULL;
    return (RowRange){(int32_t)fmax(floor(fmin(dark, bright) / step) * step, -MAX_ROW),
                      (int32_t)fmin(ceil(fmax(dark, bright) / step) * step, MAX_ROW)};
}

float palette_rows_per_shade(const Style *style, double phi) {
    return (float)(strength(style, phi) * ROWS_PER_SHIFT / SHADE_FULL);
}

Palette *palette_acquire(const Drawing *drawing, int32_t lowest, double phi, Job *job,
                         Error *error) {
    Wanted wanted = {.rows = palette_rows(drawing->style, lowest, phi, PALETTE_ROW_STEP)};
    palette_key_init(&wanted.key, drawing);
    Palette *palette = recent_find(&recent, serves, &wanted);
    if (!palette && (palette = make(&wanted.key, wanted.rows.first, wanted.rows.last, job, error)))
        recent_add(&recent, &palette->item);
    return palette;
}

void palette_release(Palette *palette) {
    recent_release(palette);
}

__attribute__((destructor)) static void release_recent(void) {
    recent_clear(&recent);
}

ColourLookup palette_lookup(const Palette *palette, const Style *style, double phi) {
    ColourLookup lookup = {(const int32_t *)palette->colours,
                           palette->first_row,
                           palette->last_row,
                           palette->row_size,
                           palette_rows_per_shade(style, phi),
                           0};
    memcpy(&lookup.background, &style->background, sizeof lookup.background);
    return lookup;
}

int32_t lookup_row(const ColourLookup *lookup, int32_t shade) {
    int32_t row = (int32_t)lrintf((float)shade * lookup->rows_per_shade);
    return clamp(row, lookup->first_row, lookup->last_row);
}
