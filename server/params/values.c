#include "server/params/values.h"

#include "engine/colour/colormap.h"
#include "engine/render/render.h"
#include "server/read/values/duration.h"
#include "server/read/values/number.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NUMBER_LENGTH = 63 };

/* A finite decimal number. A "+" in a query arrives as a space, so "1e 3" is 1000. */
static bool parse_number(const char *text, size_t length, double *number) {
    char digits[MAX_NUMBER_LENGTH + 1];
    while (length > 0 && text[0] == ' ')
        text++, length--;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length == 0 || length > MAX_NUMBER_LENGTH)
        return false;
    for (size_t i = 0; i < length; i++) {
        digits[i] = text[i] == ' ' ? '+' : text[i];
        if (!strchr("0123456789+-.eE", digits[i]))
            return false;
    }
    digits[length] = '\0';
    char *end;
    *number = strtod(digits, &end) + 0.0; /* the sum turns -0 into 0 */
    return end == digits + length && isfinite(*number);
}

/* How many numbers the list has, or 0 if it is malformed or has more than `most`. */
static int parse_list(const char *text, const char *separator, double *numbers, int most) {
    for (int count = 0; count < most; count++) {
        size_t length = strcspn(text, separator);
        if (!parse_number(text, length, &numbers[count]))
            return 0;
        if (!text[length])
            return count + 1;
        text += length + 1;
    }
    return 0;
}

static bool in_range(const Param *param, double number) {
    return (param->above_low ? number > param->low : number >= param->low) && number <= param->high;
}

static bool is_whole_in_range(const Param *param, double number) {
    return in_range(param, number) && number == floor(number);
}

static bool parse_real(const Param *param, const char *text, double *number) {
    return parse_number(text, strlen(text), number) && in_range(param, *number);
}

static bool parse_integer(const Param *param, const char *text, int64_t *integer) {
    double number;
    if (!parse_number(text, strlen(text), &number) || !is_whole_in_range(param, number))
        return false;
    *integer = (int64_t)number;
    return true;
}

static bool parse_choice(const char *const *choices, const char *text, int *index) {
    for (int i = 0; choices[i]; i++) {
        if (strcasecmp(text, choices[i]) == 0) {
            *index = i;
            return true;
        }
    }
    return false;
}

static bool parse_switch(const char *text, bool *on) {
    static const char *const WORDS[] = {"false", "true", "0", "1", "no", "yes", NULL};
    int index;
    if (!parse_choice(WORDS, text, &index))
        return false;
    *on = index % 2;
    return true;
}

/* RGB, RRGGBB or RRGGBBAA, perhaps after a "#". */
static bool parse_colour(const char *text, Rgba *colour) {
    if (strcasecmp(text, "transparent") == 0) {
        *colour = (Rgba){0, 0, 0, 0};
        return true;
    }
    text += *text == '#';
    size_t length = strspn(text, "0123456789abcdefABCDEF");
    if (text[length] || (length != 3 && length != 6 && length != 8))
        return false;
    uint32_t bits = (uint32_t)strtoul(text, NULL, 16);
    if (length == 3)
        bits = ((bits & 0xf00) << 8 | (bits & 0xf0) << 4 | (bits & 0xf)) * 0x11;
    if (length != 8)
        bits = bits << 8 | 0xff;
    *colour = (Rgba){bits >> 24, bits >> 16 & 0xff, bits >> 8 & 0xff, bits & 0xff};
    return true;
}

static bool parse_scale(const Param *param, const char *text, Scale *scale) {
    static const struct {
        const char *name;
        ScaleKind kind;
        double exponent;
    } NAMED[] = {{"auto", SCALE_AUTO, 1},    {"linear", SCALE_POWER, 1},
                 {"sqrt", SCALE_POWER, 0.5}, {"cbrt", SCALE_POWER, 1.0 / 3},
                 {"log", SCALE_LOG, 1},      {"eq_hist", SCALE_EQ_HIST, 1}};
    for (size_t i = 0; i < sizeof NAMED / sizeof *NAMED; i++) {
        if (strcasecmp(text, NAMED[i].name) == 0) {
            scale->kind = NAMED[i].kind;
            scale->exponent = NAMED[i].exponent;
            return true;
        }
    }
    scale->kind = SCALE_POWER;
    return parse_real(param, text, &scale->exponent);
}

static double wrap_degrees(double angle) {
    return fmod(angle < 0 ? angle + 360 : angle, 360);
}

bool value_parse_light(const char *text, Light *light) {
    static const char *const NAMES[] = {"adaptive", "upper", NULL};
    int index;
    if (parse_choice(NAMES, text, &index)) {
        light->kind = index ? LIGHT_UPPER : LIGHT_ADAPTIVE;
        return true;
    }
    double angles[3] = {0};
    if (parse_list(text, ",", angles, 3) < 2)
        return false;
    *light = (Light){LIGHT_MANUAL, wrap_degrees(angles[0]), angles[1], angles[2]};
    return fabs(angles[0]) <= 360 && light->elevation > 0 && light->elevation <= 90 &&
           light->spread >= 0 && light->spread <= 180;
}

static bool parse_only(const Param *param, const char *text, uint32_t *only) {
    double clusters[CLUSTERS_MAX];
    int count = parse_list(text, ",", clusters, CLUSTERS_MAX);
    for (int i = 0; i < count; i++) {
        if (!is_whole_in_range(param, clusters[i]))
            return false;
        *only |= 1u << ((int)clusters[i] - 1);
    }
    return count > 0;
}

static bool parse_hues(const Param *param, const char *text, Params *params) {
    double *hues = params->style.cluster_hue;
    params->hue_count = parse_list(text, ",", hues, CLUSTERS_MAX);
    for (int i = 0; i < params->hue_count; i++) {
        if (!in_range(param, hues[i]))
            return false;
        hues[i] = wrap_degrees(hues[i]);
    }
    return params->hue_count > 0;
}

static bool parse_clusters(const Param *param, const char *text, int *clusters) {
    int64_t count = PARAMS_BY_GROUP;
    if (strcasecmp(text, "group") != 0 && !parse_integer(param, text, &count))
        return false;
    *clusters = (int)count;
    return true;
}

static bool parse_zooms(const Param *param, const char *text, Params *params) {
    double zooms[2];
    int count = parse_list(text, "-", zooms, 2);
    if (count == 0 || !is_whole_in_range(param, zooms[0]) ||
        !is_whole_in_range(param, zooms[count - 1]))
        return false;
    params->min_zoom = (int)zooms[0];
    params->max_zoom = (int)zooms[count - 1];
    return params->min_zoom <= params->max_zoom;
}

static bool parse_retain(const char *text, double *retain) {
    *retain = INFINITY;
    return strcasecmp(text, "none") == 0 || duration_parse(cell_of(text), retain) ||
           (number_plain(cell_of(text), retain) && *retain > 0 && isfinite(*retain));
}

static bool parse_special(Params *params, ParamId id, const char *text) {
    const Param *param = &PARAM_TABLE[id];
    Style *style = &params->style;
    switch (id) {
    case PARAM_PHI:
        params->auto_phi = strcasecmp(text, "auto") == 0;
        return params->auto_phi || parse_real(param, text, &style->phi);
    case PARAM_HIGHLIGHT:
        params->highlight_flagged = strcasecmp(text, "flagged") == 0;
        return params->highlight_flagged || parse_integer(param, text, &params->highlight);
    case PARAM_RANK_BY:
        params->score = strcasecmp(text, "outlierness") == 0 ? SCORE_OUTLIERNESS
                        : strcasecmp(text, "anomaly") == 0   ? SCORE_ANOMALY
                                                             : SCORE_ATTRIBUTE;
        return *text;
    case PARAM_WHERE:
        params->filter.where = text[strspn(text, " ")] ? text : NULL;
        return true;
    case PARAM_KERNEL:
        return parse_integer(param, text, &params->kernel) && params->kernel % 2 == 1;
    case PARAM_COLORMAP:
        return colormap_parse(text, &style->colormap);
    case PARAM_SCALE:
        return parse_scale(param, text, &style->scale);
    case PARAM_LIGHT:
        return value_parse_light(text, &style->light);
    case PARAM_ONLY:
        return parse_only(param, text, &style->only);
    case PARAM_CLUSTERS:
        return parse_clusters(param, text, &params->clusters);
    case PARAM_HUES:
        return parse_hues(param, text, params);
    case PARAM_RETAIN:
        return parse_retain(text, &params->retain);
    case PARAM_ZOOMS:
        return parse_zooms(param, text, params);
    default:
        return true; /* x and times wait for params_bind, and a token is the HTTP server's to check
                      */
    }
}

bool value_parse(Params *params, ParamId id, const char *text) {
    const Param *param = &PARAM_TABLE[id];
    void *value = (char *)params + param->offset;
    switch (param->type) {
    case TYPE_TEXT:
        *(const char **)value = text;
        return true;
    case TYPE_NUMBER:
        return parse_real(param, text, value);
    case TYPE_INTEGER:
        return parse_integer(param, text, value);
    case TYPE_CHOICE:
        return parse_choice(param->choices, text, value);
    case TYPE_SWITCH:
        return parse_switch(text, value);
    case TYPE_COLOUR:
        return parse_colour(text, value);
    case TYPE_BOX:
        return true; /* waits for params_bind */
    default:
        return parse_special(params, id, text);
    }
}

static Params defaults;

static void make_defaults(void) {
    render_default_style(&defaults.style);
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (PARAM_TABLE[id].fallback)
            value_parse(&defaults, id, PARAM_TABLE[id].fallback);
    }
    defaults.zoom = defaults.limit = -1;
}

const Params *params_defaults(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_defaults);
    return &defaults;
}
