#include "engine/render/cache_keys.h"

#include "engine/render/sample.h"

#include <string.h>

static void start_key(CacheKey *key, const Drawing *drawing, Rect rect) {
    memset(key, 0, sizeof *key);
    key->scene = drawing->scene->serial;
    key->box = drawing->view.box;
    key->width = drawing->view.width;
    key->height = drawing->view.height;
    memcpy(key->rect, (int64_t[]){rect.x, rect.y, rect.width, rect.height}, sizeof key->rect);
    key->kernel = drawing->style->kernel;
    key->has_long_series = drawing_has_long_series(drawing);
    if (drawing->clusters) {
        key->clusters = drawing->clusters->serial;
        key->only = drawing->style->only;
    }
}

static void start_density_key(CacheKey *key, const Drawing *drawing, Rect rect) {
    start_key(key, drawing, rect);
    key->weight = (int32_t)drawing->style->weight;
    key->sampling = sampling_style(drawing);
}

void cache_key_of_histogram(CacheKey *key, const Drawing *drawing) {
    start_density_key(key, drawing, (Rect){0});
    key->takes_patches = sample_takes_patches(drawing);
}

void cache_key_of_density(CacheKey *key, const Drawing *drawing, Rect rect) {
    start_density_key(key, drawing, rect);
    key->smooth = drawing->style->smooth;
}

void cache_key_of_contributors(CacheKey *key, const Drawing *drawing, Rect rect,
                               int32_t priorities) {
    start_key(key, drawing, rect);
    key->ranking = drawing->ranking->serial;
    key->focus = focus_of(drawing->style->mu, drawing->ranking->ranked);
    key->priorities = priorities;
}
