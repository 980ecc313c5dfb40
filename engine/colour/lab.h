/* sRGB and CIELAB under D65, and the CIEDE2000 difference. */
#ifndef ENGINE_COLOUR_LAB_H
#define ENGINE_COLOUR_LAB_H

#include <stdbool.h>
#include <stdint.h>

/* Gamma-encoded sRGB, from 0 to 1. */
typedef struct {
    double r, g, b;
} Rgb;

typedef struct {
    double l, a, b;
} Lab;

Lab lab_from_rgb(Rgb rgb);

/* The same within 0.1, and several times quicker. */
Lab lab_roughly_from_bytes(uint8_t r, uint8_t g, uint8_t b);

/* Out of gamut, clips each channel. */
Rgb lab_to_rgb(Lab lab);

bool lab_in_gamut(Lab lab);

/* Out of gamut, these give up chroma and keep lightness and hue. */
Lab lab_fit_gamut(Lab lab);
Rgb lab_to_rgb_keeping_hue(Lab lab);

double lab_ciede2000(Lab first, Lab second);

#endif
