/* Everything that decides how a view looks. The engine expects values within the ranges given. */
#ifndef ENGINE_DRAWING_STYLE_H
#define ENGINE_DRAWING_STYLE_H

#include "engine/drawing/clustering.h"

#include <stddef.h>

/* A user's kernel goes up to 15, and a double-resolution tile takes the next wider one. */
enum { STYLE_MAX_KERNEL = 17, STYLE_MAX_SMOOTH = 16 };

/* Of a light that is not manual, in degrees. */
enum { STYLE_ELEVATION = 60 };

enum { STYLE_INDEXED_COLOURS = 256 };

typedef enum { WEIGHT_COUNT, WEIGHT_CDE, WEIGHT_COLUMN } Weight;
typedef enum { DETAIL_AUTO, DETAIL_EXACT } Detail;
typedef enum { SCALE_AUTO, SCALE_POWER, SCALE_LOG, SCALE_EQ_HIST } ScaleKind;
typedef enum { SHADING_LAB, SHADING_RGB, SHADING_RGB_SCALED, SHADING_NONE } Shading;
typedef enum { COLOURS_FULL, COLOURS_INDEXED } Colours;
typedef enum { IMIN_RIDGE, IMIN_IMAGE } IminRule;
typedef enum { LIGHT_ADAPTIVE, LIGHT_UPPER, LIGHT_MANUAL } LightKind;

typedef struct {
    ScaleKind kind;
    double exponent; /* for SCALE_POWER: positive; 1 is linear */
    double vmax;     /* 0 takes it from the data */
} Scale;

/* Angles are in degrees, and count for LIGHT_MANUAL only. */
typedef struct {
    LightKind kind;
    double azimuth;   /* clockwise from the top of the picture */
    double elevation; /* above 0, up to 90 */
    double spread;    /* 0, a fixed light, to 180 */
} Light;

enum { COLORMAP_MAX_STOPS = 256 };

/* Evenly spaced sRGB stops, joined linearly. It has no padding and unused stops are zero, so
 * equal colormaps have equal bytes. */
typedef struct {
    int count;      /* 2 to COLORMAP_MAX_STOPS */
    int single_hue; /* 1 where shading must keep the hue */
    float stops[COLORMAP_MAX_STOPS][3];
} Colormap;

/* Straight, not premultiplied, alpha. */
typedef struct {
    uint8_t r, g, b, a;
} Rgba;

/* The palette of an indexed picture. */
typedef struct {
    int count;
    Rgba colours[STYLE_INDEXED_COLOURS];
} ColourList;

typedef struct {
    double mu, sigma; /* OutlierFocus and StructureEmphasis: 0 to 1 */
    double eta;       /* of Eq. 7: above 0, up to 100 */
    double phi;       /* of Eq. 12: -100 to 100 */
    int kernel;       /* the n of a line's n by n footprint: odd */
    int smooth;
    Weight weight;
    Detail detail;
    Scale scale;
    Colormap colormap; /* not used with clusters */
    Rgba background;
    Colours colours; /* of its PNG */
    Shading shading;
    IminRule imin;
    Light light; /* not used with clusters */

    /* With clusters, each one's light and hue must be filled in. */
    Light cluster_light[CLUSTERS_MAX];
    double cluster_hue[CLUSTERS_MAX];
    uint32_t only; /* bit c draws cluster c; 0 draws all */

    const uint32_t *highlight; /* lines to draw on top; borrowed */
    size_t highlight_count;
    Rgba highlight_color;
} Style;

#endif
