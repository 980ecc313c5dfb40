#include "engine/colour/lab.h"

#include <math.h>
#include <pthread.h>

static const double RADIANS = M_PI / 180;

/* Linear sRGB to XYZ, with each row divided by D65's, so that white is exactly (1, 1, 1). */
static const double TO_XYZ[3][3] = {
    {0.433949940556, 0.376209769903, 0.189840289541},
    {0.212672878733, 0.715152128485, 0.072174992783},
    {0.017756582754, 0.109467961022, 0.872775456224},
};
static const double FROM_XYZ[3][3] = {
    {3.079955107993, -1.537139003816, -0.542816104177},
    {-0.921258625585, 1.876011116444, 0.045247509142},
    {0.052887401031, -0.204025874670, 1.151138473639},
};

/* Where CIELAB's cube root gives way to a straight line. */
static const double KNEE = 6.0 / 29;

static double decode(double value) {
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static double encode(double linear) {
    if (linear >= 1)
        return 1;
    return linear <= 0.04045 / 12.92 ? fmax(linear, 0) * 12.92
                                     : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static double compress(double value) {
    return value > KNEE * KNEE * KNEE ? cbrt(value) : value / (3 * KNEE * KNEE) + 4.0 / 29;
}

static double expand(double value) {
    return value > KNEE ? value * value * value : 3 * KNEE * KNEE * (value - 4.0 / 29);
}

static double dot(const double first[3], const double second[3]) {
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

static inline Lab lab_from_linear(const double linear[3], double (*curve)(double)) {
    double x = curve(dot(TO_XYZ[0], linear));
    double y = curve(dot(TO_XYZ[1], linear));
    double z = curve(dot(TO_XYZ[2], linear));
    return (Lab){116 * y - 16, 500 * (x - y), 200 * (y - z)};
}

Lab lab_from_rgb(Rgb rgb) {
    return lab_from_linear((double[]){decode(rgb.r), decode(rgb.g), decode(rgb.b)}, compress);
}

/* Floats, which drop the last bits in which one processor's pow and cbrt differ from another's. */
enum { COMPRESS_STEPS = 1024 };
static float decoded[256], compressed[COMPRESS_STEPS + 2];

static void fill_tables(void) {
    for (int i = 0; i < 256; i++)
        decoded[i] = (float)decode(i / 255.0);
    for (int i = 0; i < COMPRESS_STEPS + 2; i++)
        compressed[i] = (float)compress((double)i / COMPRESS_STEPS);
}

static double compress_roughly(double value) {
    double place = value * COMPRESS_STEPS;
    int below = (int)place;
    return compressed[below] + (place - below) * (compressed[below + 1] - compressed[below]);
}

Lab lab_roughly_from_bytes(uint8_t r, uint8_t g, uint8_t b) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    return lab_from_linear((double[]){decoded[r], decoded[g], decoded[b]}, compress_roughly);
}

/* Before gamma encoding and clipping. */
static Rgb linear_of(Lab lab) {
    double y = (lab.l + 16) / 116;
    double xyz[3] = {expand(y + lab.a / 500), expand(y), expand(y - lab.b / 200)};
    return (Rgb){dot(FROM_XYZ[0], xyz), dot(FROM_XYZ[1], xyz), dot(FROM_XYZ[2], xyz)};
}

Rgb lab_to_rgb(Lab lab) {
    Rgb linear = linear_of(lab);
    return (Rgb){encode(linear.r), encode(linear.g), encode(linear.b)};
}

static bool is_unit(double value) {
    const double rounding = 1e-9;
    return value >= -rounding && value <= 1 + rounding;
}

bool lab_in_gamut(Lab lab) {
    Rgb linear = linear_of(lab);
    return is_unit(linear.r) && is_unit(linear.g) && is_unit(linear.b);
}

Lab lab_fit_gamut(Lab lab) {
    lab.l = fmax(0, fmin(lab.l, 100));
    if (lab_in_gamut(lab))
        return lab;
    /* The grey of this lightness is inside. Twelve halvings come within 0.04 of the edge. */
    double inside = 0, outside = 1;
    for (int round = 0; round < 12; round++) {
        double middle = (inside + outside) / 2;
        if (lab_in_gamut((Lab){lab.l, lab.a * middle, lab.b * middle}))
            inside = middle;
        else
            outside = middle;
    }
    return (Lab){lab.l, lab.a * inside, lab.b * inside};
}

Rgb lab_to_rgb_keeping_hue(Lab lab) {
    return lab_to_rgb(lab_fit_gamut(lab));
}

/* sqrt(C^7 / (C^7 + 25^7)): 0 for greys, and near 1 for vivid colours. */
static double vividness(double chroma) {
    double squared = chroma * chroma, seventh = squared * squared * squared * chroma;
    return sqrt(seventh / (seventh + 6103515625.0));
}

static double length(double a, double b) {
    return sqrt(a * a + b * b);
}

static double hue_of(double a, double b) {
    double hue = atan2(b, a) / RADIANS;
    return hue < 0 ? hue + 360 : hue;
}

static double hue_weight(double hue) {
    return 1 - 0.17 * cos((hue - 30) * RADIANS) + 0.24 * cos(2 * hue * RADIANS) +
           0.32 * cos((3 * hue + 6) * RADIANS) - 0.20 * cos((4 * hue - 63) * RADIANS);
}

/* After Sharma, Wu and Dalal, "The CIEDE2000 color-difference formula" (2005), with kL = kC = kH
 * = 1. A grey has no hue, but needs no special case: its hue term is zero whatever the angles. */
double lab_ciede2000(Lab first, Lab second) {
    double stretch =
        1.5 - vividness((length(first.a, first.b) + length(second.a, second.b)) / 2) / 2;
    double a1 = first.a * stretch, a2 = second.a * stretch;
    double chroma1 = length(a1, first.b), chroma2 = length(a2, second.b);
    double hue1 = hue_of(a1, first.b), hue2 = hue_of(a2, second.b);

    /* The mean hue jumps where the hues are opposite, and rounding must not pick the side. */
    double turn = hue2 - hue1, hue = (hue1 + hue2) / 2;
    if (fabs(turn) > 180 + 1e-10) {
        turn -= copysign(360, turn);
        hue += hue < 180 ? 180 : -180;
    }

    double chroma = (chroma1 + chroma2) / 2;
    double from_middle = (first.l + second.l) / 2 - 50, squared = from_middle * from_middle;
    double delta_l = (second.l - first.l) / (1 + 0.015 * squared / sqrt(20 + squared));
    double delta_c = (chroma2 - chroma1) / (1 + 0.045 * chroma);
    double delta_h = 2 * sqrt(chroma1 * chroma2) * sin(turn / 2 * RADIANS) /
                     (1 + 0.015 * chroma * hue_weight(hue));
    double from_blue = (hue - 275) / 25;
    double rotation = -2 * vividness(chroma) * sin(60 * RADIANS * exp(-from_blue * from_blue));
    return sqrt(delta_l * delta_l + delta_c * delta_c + delta_h * delta_h +
                rotation * delta_c * delta_h);
}
