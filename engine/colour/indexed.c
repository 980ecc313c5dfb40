/* The colours are those that suit a made-up picture, whose levels, shades and overlays are spread
 * roughly as in real ones. Each colour of the full palette then goes to the nearest of them. */
#include "engine/colour/indexed.h"

#include "engine/base/minmax.h"
#include "engine/colour/quantise.h"
#include "engine/colour/recent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Strengths within four units of phi share their colours, so a slider seldom needs new ones. */
enum { ROW_STEP = 4 * ROWS_PER_SHIFT, SAMPLES = 4096 };

/* All that the colours depend on. Zeroed before it is filled, so that equal keys have equal bytes.
 */
typedef struct {
    PaletteKey ramps;
    RowRange rows;
    uint32_t only;
    Rgba background, accent;
    int highlighted, flagged, context; /* how many of the samples show each */
    bool brightens;                    /* phi is positive */
} IndexedKey;

struct IndexedPalette {
    RecentItem item;
    IndexedKey key;
    ColourList list;
    Blends blends;
    int32_t row_size;
    Rgba indices[]; /* laid out as the colours of a ColourLookup */
};

static Recent recent = {.capacity = RECENT_MOST};

typedef struct {
    IndexedPalette *palette;
    ColourLookup full;
    Codebook codebook; /* the list without the background */
} Maker;

/* More lines in the accent colour cover more of a picture, though less than in proportion. */
static int highlighted_samples(const Drawing *drawing) {
    size_t lines = drawing->style->highlight_count;
    if (lines == 0 && !drawing->stretches)
        return 0;
    return SAMPLES / (lines <= 20 ? 12 : lines <= 200 ? 8 : 3);
}

static void key_init(IndexedKey *key, const Drawing *drawing, int32_t lowest) {
    const Style *style = drawing->style;
    memset(key, 0, sizeof *key);
    palette_key_init(&key->ramps, drawing);
    key->rows = palette_rows(style, lowest, style->phi, ROW_STEP);
    key->brightens = palette_rows(style, 0, style->phi, 1).last > 0;
    key->only = drawing->clusters ? style->only : 0;
    key->background = style->background;
    key->highlighted = highlighted_samples(drawing);
    key->flagged = drawing->flagged ? SAMPLES / 7 : 0;
    key->context = drawing->context ? SAMPLES / 8 : 0;
    if (key->highlighted || key->flagged)
        key->accent = style->highlight_color;
}

static bool serves(const void *palette, const void *key) {
    return memcmp((const char *)&((const IndexedPalette *)palette)->key, key, sizeof(IndexedKey)) ==
           0;
}

/* From 0 to 1. Multiples of these steps, the powers of 1 / 1.2207 in 32 bits, fill a cube evenly
 * (Roberts's sequence). */
static float spread(int sample, int axis) {
    static const uint32_t STEPS[] = {3518319155U, 2882110345U, 2360945575U};
    return (float)(((uint32_t)sample * STEPS[axis]) >> 8) / (1 << 24);
}

static Rgba full_colour(const ColourLookup *full, int32_t row, int place) {
    Rgba colour;
    memcpy(&colour, &full->colours[(row - full->first_row) * full->row_size + place],
           sizeof colour);
    return colour;
}

static int shown_cluster(const IndexedKey *key, int sample) {
    int shown[CLUSTERS_MAX] = {0}, count = 0;
    for (int cluster = 0; cluster < key->ramps.clusters; cluster++)
        if (!key->only || (key->only >> cluster & 1))
            shown[count++] = cluster;
    return shown[count ? sample % count : 0];
}

/* Most ink is faint. Some of it faces the light, some is level, and the rest is in shadow. */
static Rgba typical_ink(const Maker *maker, int sample, float densest) {
    const IndexedKey *key = &maker->palette->key;
    const float lit = 0.2F, level_ground = 0.25F;
    float u = spread(sample, 0), v = spread(sample, 1);
    float t = densest * u * (0.25F + 0.75F * u * u);
    float shadow = max((v - lit - level_ground) / (1 - lit - level_ground), 0.0F);
    int32_t dark = key->brightens ? key->rows.last : key->rows.first;
    int32_t bright = key->brightens ? key->rows.first : key->rows.last;
    float row = v < lit ? (float)bright * (v / lit) * (v / lit) : (float)dark * shadow;
    return full_colour(&maker->full, (int32_t)lrintf(row),
                       shown_cluster(key, sample) * LEVELS + (int)lrintf(t * (LEVELS - 1)));
}

static Rgba typical_pixel(const Maker *maker, int sample) {
    const IndexedKey *key = &maker->palette->key;
    float u = spread(sample, 2);
    if (sample < key->context)
        return highlight_over(key->background, CONTEXT_GREY, u * CONTEXT_MOST);
    int stroke = sample - key->context;
    if (stroke >= key->flagged + key->highlighted)
        return typical_ink(maker, sample, 1);
    /* Lines that are picked out mostly lie away from the crowd. */
    Rgba ink = typical_ink(maker, sample, 0.8F);
    /* Only the edge of a solid stroke is a blend. A flagged one is mostly at its full opacity. */
    float over = stroke < key->flagged ? FLAGGED_OPACITY * min(1.5F * u, 1.0F) : u;
    return highlight_over(stroke % 10 ? ink : key->background, key->accent,
                          over * (float)key->accent.a / 255);
}

static bool choose_colours(Maker *maker) {
    const IndexedKey *key = &maker->palette->key;
    Rgba samples[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        samples[i] = typical_pixel(maker, i);
    bool solid_accent = key->accent.a == 255;
    if (!quantise(samples, SAMPLES, STYLE_INDEXED_COLOURS - 1 - solid_accent, &maker->codebook))
        return false;
    if (solid_accent)
        codebook_add(&maker->codebook, key->accent);
    ColourList *list = &maker->palette->list;
    list->count = 1 + maker->codebook.count;
    list->colours[0] = key->background;
    memcpy(list->colours + 1, maker->codebook.colours, maker->codebook.count * sizeof(Rgba));
    return true;
}

/* `guess` carries over from one colour to the next, which is usually much like it. */
static uint8_t index_of(const Maker *maker, Rgba colour, int *guess) {
    *guess = codebook_nearest(&maker->codebook, colour, *guess);
    return (uint8_t)(1 + *guess);
}

static bool fill_row(void *argument, size_t row, int slot) {
    (void)slot;
    const Maker *maker = argument;
    IndexedPalette *palette = maker->palette;
    /* A cluster's ramp changes so slowly that a few levels in a row look the same. */
    int step = palette->key.ramps.clusters ? 4 : 1;
    for (int place = 0, guess = 0; place < palette->row_size; place += step) {
        Rgba colour =
            full_colour(&maker->full, palette->key.rows.first + (int32_t)row, place + step / 2);
        Rgba pixel = {.r = index_of(maker, colour, &guess)};
        for (int i = 0; i < step; i++)
            palette->indices[row * palette->row_size + place + i] = pixel;
    }
    return true;
}

static void fill_blends(const Maker *maker) {
    IndexedPalette *palette = maker->palette;
    const IndexedKey *key = &palette->key;
    int guess = 0;
    for (int step = 1; key->context && step <= BLEND_CONTEXT_STEPS; step++) {
        float over = CONTEXT_MOST * (float)step / BLEND_CONTEXT_STEPS;
        palette->blends.context[step] =
            index_of(maker, highlight_over(key->background, CONTEXT_GREY, over), &guess);
    }
    for (int under = 0; key->accent.a && under < palette->list.count; under++) {
        uint8_t *blends = palette->blends.accent[under];
        blends[0] = (uint8_t)under;
        guess = max(under - 1, 0);
        for (int step = 1; step <= BLEND_ACCENT_STEPS; step++)
            blends[step] = index_of(maker,
                                    highlight_over(palette->list.colours[under], key->accent,
                                                   (float)step / BLEND_ACCENT_STEPS),
                                    &guess);
    }
}

static IndexedPalette *make(const IndexedKey *key, ColourLookup full, Job *job, Error *error) {
    size_t rows = (size_t)(key->rows.last - key->rows.first) + 1;
    Maker maker = {
        calloc(1, sizeof(IndexedPalette) + rows * full.row_size * sizeof(Rgba)), full, {0}};
    if (maker.palette) {
        memcpy(&maker.palette->key, key, sizeof *key);
        maker.palette->row_size = full.row_size;
    }
    if (!maker.palette || !choose_colours(&maker)) {
        error_memory(error);
    } else if (job_run(job, "palette", rows, fill_row, &maker, error)) {
        fill_blends(&maker);
        return maker.palette;
    }
    free(maker.palette);
    return NULL;
}

IndexedPalette *indexed_acquire(const Drawing *drawing, int32_t lowest, Job *job, Error *error) {
    const Style *style = drawing->style;
    IndexedKey key;
    key_init(&key, drawing, lowest);
    IndexedPalette *palette = recent_find(&recent, serves, &key);
    if (palette)
        return palette;
    _Static_assert(PALETTE_ROW_STEP % ROW_STEP == 0, "the full palette has all the rows");
    Palette *full = palette_acquire(drawing, lowest, style->phi, job, error);
    palette = full ? make(&key, palette_lookup(full, style, style->phi), job, error) : NULL;
    palette_release(full);
    if (palette)
        recent_add(&recent, &palette->item);
    return palette;
}

void indexed_release(IndexedPalette *palette) {
    recent_release(palette);
}

__attribute__((destructor)) static void release_recent(void) {
    recent_clear(&recent);
}

const ColourList *indexed_colours(const IndexedPalette *palette) {
    return &palette->list;
}

const Blends *indexed_blends(const IndexedPalette *palette) {
    return &palette->blends;
}

ColourLookup indexed_lookup(const IndexedPalette *palette, const Style *style) {
    return (ColourLookup){(const int32_t *)palette->indices,
                          palette->key.rows.first,
                          palette->key.rows.last,
                          palette->row_size,
                          palette_rows_per_shade(style, style->phi),
                          0};
}
