#include "server/params/write.h"

#include "engine/anomaly/anomaly.h"
#include "server/params/values.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { HELP_COLUMNS = 80, HELP_INDENT = 20 };

bool params_escape(Bytes *url, const char *text) {
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~,:";
    while (*text) {
        size_t length = strspn(text, PLAIN);
        bytes_append(url, text, length);
        text += length;
        if (*text)
            bytes_format(url, "%%%02X", (unsigned char)*text++);
    }
    return !url->failed;
}

/* Hexadecimal is exact, and several times quicker to print than 17 digits. */
static void key_numbers(Bytes *key, const char *name, const double *numbers, int count) {
    bytes_format(key, "&%s=%a", name, numbers[0]);
    for (int i = 1; i < count; i++)
        bytes_format(key, ",%a", numbers[i]);
}

static void key_text(Bytes *key, const char *name, const char *text) {
    bytes_format(key, "&%s=", name);
    params_escape(key, text);
}

/* `cluster` counts from 1, and is 0 for the light of the whole picture. */
static void key_light(Bytes *key, int cluster, const Light *light) {
    bytes_format(key, "&light.%d=%d", cluster, (int)light->kind);
    if (light->kind == LIGHT_MANUAL)
        bytes_format(key, ",%a,%a,%a", light->azimuth, light->elevation, light->spread);
}

static void key_colormap(Bytes *key, const char *text) {
    if (strcasecmp(text, PARAM_TABLE[PARAM_COLORMAP].fallback) == 0)
        return;
    size_t start = key->size;
    key_text(key, "colormap", text);
    for (size_t i = start; i < key->size; i++)
        key->data[i] = (char)tolower((unsigned char)key->data[i]);
}

static void key_special(const Params *params, ParamId id, Bytes *key) {
    const Style *style = &params->style, *usual = &params_defaults()->style;
    const char *name = PARAM_TABLE[id].name;
    switch (id) {
    case PARAM_PHI:
        if (params->auto_phi)
            key_text(key, name, "auto");
        else if (style->phi != usual->phi)
            key_numbers(key, name, &style->phi, 1);
        break;
    case PARAM_HIGHLIGHT:
        if (params->highlight_flagged)
            key_text(key, name, "flagged");
        else if (params->highlight)
            bytes_format(key, "&%s=%d", name, (int)params->highlight);
        break;
    case PARAM_RANK_BY:
        if (params->score != SCORE_OUTLIERNESS)
            key_text(key, name, params->score == SCORE_ANOMALY ? "anomaly" : params->given[id]);
        break;
    case PARAM_KERNEL:
        if (params->kernel != params_defaults()->kernel)
            bytes_format(key, "&%s=%d", name, (int)params->kernel);
        break;
    case PARAM_COLORMAP:
        key_colormap(key, params->given[id]);
        break;
    case PARAM_SCALE:
        if (style->scale.kind != usual->scale.kind)
            bytes_format(key, "&%s=%d,%a", name, (int)style->scale.kind, style->scale.exponent);
        break;
    case PARAM_LIGHT:
        if (style->light.kind != usual->light.kind)
            key_light(key, 0, &style->light);
        break;
    case PARAM_CLUSTER_LIGHT:
        /* Not left out where it equals `light`, since it may yet turn out not to apply. */
        for (int cluster = 0; cluster < CLUSTERS_MAX; cluster++) {
            if (params->cluster_light[cluster])
                key_light(key, cluster + 1, &style->cluster_light[cluster]);
        }
        break;
    case PARAM_ONLY:
        bytes_format(key, "&%s=%x", name, style->only);
        break;
    case PARAM_HIGHLIGHT_ID:
        for (int i = 0; i < params->highlight_id_count; i++)
            key_text(key, name, params->highlight_ids[i]);
        break;
    case PARAM_CLUSTERS:
        bytes_format(key, "&%s=%d", name, params->clusters);
        break;
    case PARAM_HUES:
        key_numbers(key, name, style->cluster_hue, params->hue_count);
        break;
    case PARAM_X:
        key_numbers(key, name, &params->point.x, 1);
        break;
    case PARAM_ZOOMS:
        bytes_format(key, "&%s=%d-%d", name, params->min_zoom, params->max_zoom);
        break;
    default:
        break; /* a token changes no answer, and the filter has a key of its own */
    }
}

/* A value of a fixed size and no padding, as its bytes in hexadecimal. */
static void key_plain(const Params *params, ParamId id, size_t size, Bytes *key) {
    const Param *param = &PARAM_TABLE[id];
    const unsigned char *value = value_of(params, id);
    if (param->fallback && memcmp(value, value_of(params_defaults(), id), size) == 0)
        return;
    char digits[2 * sizeof(Box)];
    for (size_t i = 0; i < size; i++) {
        digits[2 * i] = "0123456789abcdef"[value[i] >> 4];
        digits[2 * i + 1] = "0123456789abcdef"[value[i] & 15];
    }
    bytes_text(key, "&");
    bytes_text(key, param->name);
    bytes_text(key, "=");
    bytes_append(key, digits, 2 * size);
}

bool params_write_key(const Params *params, ParamGroups groups, Bytes *key) {
    static const size_t SIZES[] = {
        [TYPE_NUMBER] = sizeof(double), [TYPE_INTEGER] = sizeof(int64_t),
        [TYPE_CHOICE] = sizeof(int),    [TYPE_SWITCH] = sizeof(bool),
        [TYPE_COLOUR] = sizeof(Rgba),   [TYPE_BOX] = sizeof(Box),
    };
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const Param *param = &PARAM_TABLE[id];
        if (!params->given[id] || !(param->group & groups))
            continue;
        if (param->type == TYPE_TEXT)
            key_text(key, param->name, params->given[id]);
        else if (param->type == TYPE_SPECIAL)
            key_special(params, id, key);
        else
            key_plain(params, id, SIZES[param->type], key);
    }
    if (params_use_anomalies(params))
        bytes_format(key, "&anomaly=%d", ANOMALY_METHOD_VERSION);
    return groups & PARAMS_FILTER ? filter_write_key(&params->filter, key) : !key->failed;
}

bool params_write_query(const Params *params, ParamGroups groups, Bytes *url) {
    size_t start = url->size;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (!params->given[id] || !(PARAM_TABLE[id].group & groups))
            continue;
        if (id == PARAM_CLUSTER_LIGHT) {
            for (int cluster = 0; cluster < CLUSTERS_MAX; cluster++) {
                if (!params->cluster_light[cluster])
                    continue;
                bytes_format(url, "&light.%d=", cluster + 1);
                params_escape(url, params->cluster_light[cluster]);
            }
        } else if (id == PARAM_HIGHLIGHT_ID) {
            key_special(params, id, url);
        } else if (id == PARAM_THROUGH || id == PARAM_AVOID) {
            for (int i = 0; i < params->filter.box_count; i++)
                if (params->filter.boxes[i].avoid == (id == PARAM_AVOID))
                    key_text(url, PARAM_TABLE[id].name, params->filter_boxes[i]);
        } else {
            key_text(url, PARAM_TABLE[id].name, params->given[id]);
        }
    }
    if (url->size > start)
        url->data[start] = '?';
    return !url->failed;
}

bool params_describe(const Param *param, Bytes *text) {
    char buffer[PARAM_ACCEPTS_SIZE];
    const char *accepts = param_accepts(param, buffer);
    bytes_text(text, param->help);
    if (*accepts)
        bytes_format(text, " Takes %s.", accepts);
    if (param->fallback)
        bytes_format(text, " Default: %s.", param->fallback);
    if (param->aliases[0])
        bytes_format(text, " Also written %s.", param->aliases[0]);
    return !text->failed;
}

static void write_wrapped(Bytes *text, const char *words) {
    size_t column = HELP_INDENT - 1;
    while (*words) {
        size_t length = strcspn(words, " ");
        if (column + 1 + length > HELP_COLUMNS) {
            bytes_format(text, "\n%*s", HELP_INDENT - 1, "");
            column = HELP_INDENT - 1;
        }
        bytes_format(text, " %.*s", (int)length, words);
        column += 1 + length;
        words += length + (words[length] == ' ');
    }
    bytes_text(text, "\n");
}

bool params_write_help(ParamGroups groups, Bytes *text) {
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (!param_is_taken(id, groups))
            continue;
        Bytes words = {0};
        bytes_format(text, "  %-*s", HELP_INDENT - 3, PARAM_TABLE[id].name);
        if (params_describe(&PARAM_TABLE[id], &words))
            write_wrapped(text, words.data);
        else
            text->failed = true;
        bytes_clear(&words);
    }
    return !text->failed;
}
