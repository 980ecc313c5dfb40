#include "engine/style.h"

void style_init(Style *style) {
    *style = (Style){
        .mu = 0.6,
        .sigma = 0.5,
        .eta = 3,
        .phi = -20,
        .kernel = 3,
        .scale = {SCALE_AUTO, 1, 0},
        .background = {255, 255, 255, 255},
        .light = {LIGHT_ADAPTIVE, 0, STYLE_ELEVATION, 0},
        .highlight_color = {0x00, 0x9e, 0xff, 255},
    };
    colormap_parse("magma_r", &style->colormap);
    for (int cluster = 0; cluster < CLUSTERS_MAX; cluster++)
        style->cluster_light[cluster] = style->light;
}
