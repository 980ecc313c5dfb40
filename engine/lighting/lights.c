#include "engine/lighting/lights.h"

#include <math.h>
#include <string.h>

static const double RADIANS = M_PI / 180;

/* `range` is I_empty - I_min. */
static void set_gain(Lighting *lighting, int cluster, double range) {
    double gain = range > 1e-20 ? SHADE_FULL / range : 0;
    lighting->terms[LIGHT_GAIN][cluster] = (float)gain;
    /* The brightest pixel faces the light, with I = 1. */
    double lowest = (lighting->terms[LIGHT_SIN_ELEVATION][cluster] - 1) * gain;
    lighting->lowest = (int32_t)fmax(SHADE_LOWEST, fmin(lighting->lowest, floor(lowest)));
}

/* One rule covers all three kinds of light. Of the two directions at right angles to the line, take
 * the one nearer to the azimuth, and hold it within the spread. An adaptive light has no azimuth,
 * and stays on the left. */
static void set_light(Lighting *lighting, int cluster, Light light, const Style *style) {
    if (light.kind != LIGHT_MANUAL)
        light = (Light){light.kind, 315, STYLE_ELEVATION, 180};
    double aimed = light.kind != LIGHT_ADAPTIVE;
    double sine = sin(light.elevation * RADIANS), cosine = cos(light.elevation * RADIANS);
    float(*terms)[LOOKUP_SIZE] = lighting->terms;
    /* Rounded, so that the aims along the axes and diagonals are exact and ties stay ties. */
    terms[LIGHT_AIM_X][cluster] = (float)(aimed * rint(sin(light.azimuth * RADIANS) * 1e6) / 1e6);
    terms[LIGHT_AIM_Y][cluster] = (float)(aimed * rint(-cos(light.azimuth * RADIANS) * 1e6) / 1e6);
    terms[LIGHT_COS_SPREAD][cluster] = (float)cos(light.spread * RADIANS);
    terms[LIGHT_SIN_SPREAD][cluster] = (float)sin(light.spread * RADIANS);
    terms[LIGHT_SIN_ELEVATION][cluster] = (float)sine;
    terms[LIGHT_COS_ELEVATION][cluster] = (float)cosine;
    if (style->shading == SHADING_RGB) { /* the shade is 1 - I */
        terms[LIGHT_GAIN][cluster] = SHADE_FULL;
        terms[LIGHT_OFFSET][cluster] = (float)(SHADE_FULL * (1 - sine));
        return;
    }
    /* I_empty - I_min, in a form that keeps its digits when the slope is small. */
    double slope = 127.0 * lighting->normals.ridge_slope, length = sqrt(1 + slope * slope);
    set_gain(lighting, cluster, (sine * slope * slope / (length + 1) + cosine * slope) / length);
}

void lighting_init(Lighting *lighting, const Drawing *drawing, bool flat) {
    const Style *style = drawing->style;

    memset(lighting, 0, sizeof *lighting);
    lighting->flat = flat;
    if (flat)
        return;
    lighting->normals = structural_map_of(drawing);
    set_light(lighting, 0, drawing->clusters ? style->cluster_light[0] : style->light, style);
    for (int cluster = 1; drawing->clusters && cluster < drawing->clusters->count; cluster++) {
        set_light(lighting, cluster, style->cluster_light[cluster], style);
        for (LightTerm term = 0; term < LIGHT_TERMS; term++)
            lighting->by_cluster |= lighting->terms[term][cluster] != lighting->terms[term][0];
    }
}

void lighting_fit(Lighting *lighting, const float darkest[CLUSTERS_MAX]) {
    const float *empty = lighting->terms[LIGHT_SIN_ELEVATION];
    int lights = lighting->by_cluster ? CLUSTERS_MAX : 1;
    double least = 1;
    for (int cluster = 0; cluster < lights; cluster++)
        if (darkest[cluster] > 0)
            least = fmin(least, (double)empty[cluster] - darkest[cluster]);
    lighting->lowest = 0;
    for (int cluster = 0; cluster < lights; cluster++)
        if (empty[cluster] > 0)
            set_gain(lighting, cluster, empty[cluster] - least);
}
