#include "tests/engine/variants.h"

#include "engine/colour/colormap.h"

typedef struct {
    const char *name, *colormap;
    double mu, sigma, eta, phi;
    int kernel, smooth, clusters;
    uint32_t only;
    Weight weight;
    Shading shading;
    IminRule imin;
    Scale scale;
    Light light;
} Variant;

static const Variant VARIANTS[] = {
    {"default", "magma_r", 0.6, 0.5, 3, -20, .kernel = 3},
    {"all lines, twins", "viridis", 0.5, 1, 3, -30, .kernel = 5},
    {"twins split", "turbo", 0.5, 0.11, 10, -40, .kernel = 7},
    {"no lines", "ylgnbu", 0, 0, 20, -25, .kernel = 3, .scale = {SCALE_POWER, 0.5, 0}},
    {"outliers, thin", "inferno_r", 1, 0.2, 1, 15, .kernel = 1, .scale = {SCALE_LOG, 1, 0}},
    {"widest", "cividis", 0.3, 0.3, 100, -100, .kernel = STYLE_MAX_KERNEL,
     .smooth = STYLE_MAX_SMOOTH},
    {"gentle", "magma_r", 0.6, 0.5, 1e-4, -20, .kernel = 3, .scale = {SCALE_POWER, 1, 2}},
    {"equalised", "plasma", 0.6, 0.5, 3, -20, .kernel = 5, .scale = {SCALE_EQ_HIST, 1, 0}},
    {"plain", "ffffcc,800026", 0.6, 0.5, 3, -20, .kernel = 3, .shading = SHADING_NONE},
    {"cde", "magma_r", 0.6, 0.5, 3, -20, .kernel = 3, .weight = WEIGHT_CDE},
    {"column", "blues", 0.6, 0.5, 3, -20, .kernel = 3, .weight = WEIGHT_COLUMN},
    {"lambert", "magma_r", 0.6, 0, 3, -20, .kernel = 3, .shading = SHADING_RGB,
     .light = {LIGHT_MANUAL, 315, 60, 0}},
    {"scaled, sector", "magma_r", 0.6, 0.7, 3, -50, .kernel = 3, .shading = SHADING_RGB_SCALED,
     .light = {LIGHT_MANUAL, 100, 30, 25}},
    {"upper, smooth", "oranges", 0.6, 0.2, 8, -20, .kernel = 3, .smooth = 3,
     .light = {LIGHT_UPPER, 0, 0, 0}},
    {"image minimum", "magma_r", 0.6, 0, 3, -20, .kernel = 3, .imin = IMIN_IMAGE},
    {"clusters", "magma_r", 0.6, 0.5, 3, -20, .kernel = 3, .clusters = 3},
    {"some clusters, own lights", "magma_r", 0.6, 0.5, 3, -20, .kernel = 5, .clusters = 5,
     .only = 0x16, .weight = WEIGHT_CDE, .imin = IMIN_IMAGE, .light = {LIGHT_MANUAL, 40, 35, 10}},
};

const char *variant_apply(Set *set, int index) {
    if ((size_t)index >= COUNT(VARIANTS))
        return NULL;
    const Variant *variant = &VARIANTS[index];
    Style *style = &set->style;
    render_default_style(style);
    assert_true(colormap_parse(variant->colormap, &style->colormap));
    style->background = (Rgba){255, 255, 255, 0};
    style->mu = variant->mu;
    style->sigma = variant->sigma;
    style->eta = variant->eta;
    style->phi = variant->phi;
    style->kernel = variant->kernel;
    style->smooth = variant->smooth;
    style->only = variant->only;
    style->weight = variant->weight;
    style->shading = variant->shading;
    style->imin = variant->imin;
    style->scale = variant->scale;
    style->light = style->cluster_light[2] = variant->light;
    clusters_destroy(set->clusters);
    set->drawing.clusters = set->clusters = NULL;
    if (variant->clusters)
        set_deal_clusters(set, variant->clusters);
    return variant->name;
}
