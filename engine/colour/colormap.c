#include "engine/colour/colormap.h"

#include "engine/colour/tables.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A cluster's ramp. Every hue has the same lightness at the same density. The light end stands
 * clear of a white page, and the dark end leaves room for the shading below it. */
enum { RAMP_STOPS = 64 };
static const double RAMP_LIGHTEST = 85, RAMP_DARKEST = 36;
static const double RAMP_LEAST_CHROMA = 20, RAMP_MOST_CHROMA = 68;

const char *colormap_name(size_t index) {
    return index < colour_table_count ? colour_tables[index].name : NULL;
}

static bool parse_name(const char *text, Colormap *colormap) {
    size_t length = strlen(text);
    bool reversed = length > 2 && strcasecmp(text + length - 2, "_r") == 0;
    length -= reversed ? 2 : 0;
    for (const ColourTable *table = colour_tables; table < colour_tables + colour_table_count;
         table++) {
        if (strlen(table->name) != length || strncasecmp(text, table->name, length) != 0)
            continue;
        *colormap = (Colormap){.count = table->count, .single_hue = table->single_hue};
        for (int i = 0; i < table->count; i++)
            memcpy(colormap->stops[i], table->stops[reversed ? table->count - 1 - i : i],
                   sizeof colormap->stops[i]);
        return true;
    }
    return false;
}

/* Reads "rrggbb" or "rgb", perhaps after '#'. Returns what follows, or NULL. */
static const char *parse_stop(const char *text, float stop[3]) {
    text += *text == '#';
    size_t digits = 0;
    while (isxdigit((unsigned char)text[digits]))
        digits++;
    if (digits != 3 && digits != 6)
        return NULL;
    size_t width = digits / 3;
    for (size_t channel = 0; channel < 3; channel++) {
        char pair[] = {text[channel * width], text[channel * width + width - 1], '\0'};
        stop[channel] = (float)strtol(pair, NULL, 16) / 255;
    }
    return text + digits;
}

static bool parse_stops(const char *text, Colormap *colormap) {
    Colormap parsed = {0};
    do {
        if (parsed.count == COLORMAP_MAX_STOPS)
            return false;
        text = parse_stop(text, parsed.stops[parsed.count++]);
        if (!text || (*text != ',' && *text != '\0'))
            return false;
    } while (*text++);
    if (parsed.count < 2)
        return false;
    *colormap = parsed;
    return true;
}

bool colormap_parse(const char *text, Colormap *colormap) {
    return parse_name(text, colormap) || parse_stops(text, colormap);
}

/* Works back from the dark end, so that where the gamut narrows there (cyans, yellows), the
 * lighter stops give way too and chroma never falls. */
void colormap_of_hue(double hue, Colormap *colormap) {
    *colormap = (Colormap){.count = RAMP_STOPS, .single_hue = 1};
    double a = cos(hue * M_PI / 180), b = sin(hue * M_PI / 180), ceiling = RAMP_MOST_CHROMA;
    for (int i = RAMP_STOPS - 1; i >= 0; i--) {
        double t = (double)i / (RAMP_STOPS - 1);
        /* Most pixels are faint, so chroma rises early, where it tells the clusters apart. */
        double chroma = RAMP_LEAST_CHROMA + (ceiling - RAMP_LEAST_CHROMA) * (1 - pow(1 - t, 3));
        Lab lab = lab_fit_gamut(
            (Lab){RAMP_LIGHTEST + (RAMP_DARKEST - RAMP_LIGHTEST) * t, a * chroma, b * chroma});
        if (i == RAMP_STOPS - 1)
            ceiling = hypot(lab.a, lab.b);
        Rgb rgb = lab_to_rgb(lab);
        colormap->stops[i][0] = (float)rgb.r;
        colormap->stops[i][1] = (float)rgb.g;
        colormap->stops[i][2] = (float)rgb.b;
    }
}

Rgb colormap_at(const Colormap *colormap, double t) {
    double place = fmin(fmax(t, 0), 1) * (colormap->count - 1);
    int index = (int)fmin(place, colormap->count - 2);
    const float *low = colormap->stops[index], *high = colormap->stops[index + 1];
    double share = place - index, rest = 1 - share;
    return (Rgb){low[0] * rest + high[0] * share, low[1] * rest + high[1] * share,
                 low[2] * rest + high[2] * share};
}
