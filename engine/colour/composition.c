#include "engine/colour/composition.h"

#include "engine/base/minmax.h"
#include "engine/colour/colormap.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Ranges are rounded outwards to ROW_STEP rows, so that nearby strengths share a table. */
enum { KEPT_PALETTES = 8, ROW_STEP = 16, MAX_ROW = 100 * ROWS_PER_SHIFT };

/* Zeroed before it is filled, so that equal keys have equal bytes. */
typedef struct {
    Colormap colormap; /* without clusters */
    int clusters;
    double hues[CLUSTERS_MAX];
    bool scales_rgb;
} PaletteKey;

typedef struct {
    Rgb rgb;
    Lab lab;
} PlainColour;

struct Palette {
    int references; /* under the lock */
    PaletteKey key;
    int32_t first_row, last_row, row_size;
    PlainColour *plain; /* row_size of them, while it is being filled */
    Rgba colours[];
};

/* Making a palette takes as long as drawing a tile with it, about 1 ms. The latest few are kept
 * here and not in the memo, as exports and a daemon with no cache have none. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Palette *kept[KEPT_PALETTES]; /* the latest first */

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

static bool serves(const Palette *palette, const PaletteKey *key, int32_t first, int32_t last) {
    return palette && palette->first_row <= first && palette->last_row >= last &&
           memcmp((const char *)&palette->key, (const char *)key, sizeof *key) == 0;
}

/* Takes a reference, and puts the palette in front in place of the one at `index`. */
static void promote(Palette *palette, int index) {
    memmove(kept + 1, kept, index * sizeof(Palette *));
    kept[0] = palette;
    palette->references++;
}

static Palette *find(const PaletteKey *key, int32_t first, int32_t last) {
    Palette *found = NULL;
    pthread_mutex_lock(&lock);
    for (int i = 0; i < KEPT_PALETTES && !found; i++)
        if (serves(kept[i], key, first, last)) {
            found = kept[i];
            promote(found, i);
        }
    pthread_mutex_unlock(&lock);
    return found;
}

Palette *palette_acquire(const Drawing *drawing, int32_t lowest, double phi, Job *job,
                         Error *error) {
    const Style *style = drawing->style;
    PaletteKey key;
    memset(&key, 0, sizeof key);
    key.scales_rgb = style->shading == SHADING_RGB || style->shading == SHADING_RGB_SCALED;
    if (drawing->clusters) {
        key.clusters = drawing->clusters->count;
        memcpy(key.hues, style->cluster_hue, key.clusters * sizeof *key.hues);
    } else {
        key.colormap = style->colormap;
    }
    double dark = strength(style, phi) * ROWS_PER_SHIFT, bright = dark * lowest / SHADE_FULL;
    int32_t first = (int32_t)fmax(floor(fmin(dark, bright) / ROW_STEP) * ROW_STEP, -MAX_ROW);
    int32_t last = (int32_t)fmin(ceil(fmax(dark, bright) / ROW_STEP) * ROW_STEP, MAX_ROW);
    Palette *palette = find(&key, first, last);
    if (palette || !(palette = make(&key, first, last, job, error)))
        return palette;
    pthread_mutex_lock(&lock);
    Palette *oldest = kept[KEPT_PALETTES - 1];
    palette->references = 1;
    promote(palette, KEPT_PALETTES - 1);
    pthread_mutex_unlock(&lock);
    palette_release(oldest);
    return palette;
}

void palette_release(Palette *palette) {
    if (!palette)
        return;
    pthread_mutex_lock(&lock);
    bool unused = --palette->references == 0;
    pthread_mutex_unlock(&lock);
    if (unused)
        free(palette);
}

/* So that whatever a leak checker finds at the end is a leak. */
__attribute__((destructor)) static void release_kept(void) {
    for (int i = 0; i < KEPT_PALETTES; i++) {
        pthread_mutex_lock(&lock);
        Palette *palette = kept[i];
        kept[i] = NULL;
        pthread_mutex_unlock(&lock);
        palette_release(palette);
    }
}

ColourLookup palette_lookup(const Palette *palette, const Style *style, double phi) {
    ColourLookup lookup = {(const int32_t *)palette->colours,
                           palette->first_row,
                           palette->last_row,
                           palette->row_size,
                           (float)(strength(style, phi) * ROWS_PER_SHIFT / SHADE_FULL),
                           0};
    memcpy(&lookup.background, &style->background, sizeof lookup.background);
    return lookup;
}

int32_t lookup_row(const ColourLookup *lookup, int32_t shade) {
    int32_t row = (int32_t)lrintf((float)shade * lookup->rows_per_shade);
    return clamp(row, lookup->first_row, lookup->last_row);
}
