#include "server/params/parse.h"

#include "server/params/rules.h"
#include "server/params/values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_NAME_LENGTH = 40 };

/* The ids are the last field, and need no clearing. */
static const size_t DEFAULTS_SIZE = offsetof(Params, highlight_ids);

void params_init(Params *params, ParamGroups groups) {
    memcpy(params, params_defaults(), DEFAULTS_SIZE);
    params->groups = groups;
    params->now = time(NULL);
}

static bool has_name(const Param *param, const char *name) {
    return (name[0] == param->name[0] && strcmp(name, param->name) == 0) ||
           (param->aliases[0] && strcmp(name, param->aliases[0]) == 0) ||
           (param->aliases[1] && strcmp(name, param->aliases[1]) == 0);
}

/* PARAM_COUNT if there is none. */
static ParamId find(const char *name, ParamGroups groups) {
    if (strncmp(name, "light.", 6) == 0)
        name = PARAM_TABLE[PARAM_CLUSTER_LIGHT].name;
    ParamId id = 0;
    while (id < PARAM_COUNT &&
           !((PARAM_TABLE[id].group & groups) && has_name(&PARAM_TABLE[id], name)))
        id++;
    return id;
}

/* The most letters that both names have in the same order, whatever their case. */
static int letters_in_common(const char *typed, const char *known) {
    int best[MAX_NAME_LENGTH + 1] = {0}, length = (int)strlen(known);
    for (; *typed; typed++) {
        for (int i = 1, diagonal = 0; i <= length; i++) {
            int above = best[i];
            if (tolower((unsigned char)*typed) == tolower((unsigned char)known[i - 1]))
                best[i] = diagonal + 1;
            else if (best[i - 1] > above)
                best[i] = best[i - 1];
            diagonal = above;
        }
    }
    return best[length];
}

/* The name that shares the largest part of its letters, or NULL if none is close. People seldom
 * get the first letter wrong, so with it "cmap" finds "colormap", while "dpi" does not find "phi".
 */
static const char *nearest_name(const char *typed, ParamGroups groups) {
    const char *nearest = NULL;
    double most = 0;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const char *known = PARAM_TABLE[id].name;
        if (!(PARAM_TABLE[id].group & groups))
            continue;
        double share =
            2 * letters_in_common(typed, known) / (double)(strlen(typed) + strlen(known));
        double least = tolower((unsigned char)typed[0]) == known[0] ? 0.65 : 0.75;
        if (share >= least && share > most)
            nearest = known, most = share;
    }
    return nearest;
}

/* Where a parameter does apply, for one that was given somewhere else. */
static const char *purpose(ParamGroup group) {
    switch (group) {
    case PARAMS_UPLOAD:
        return "says how an upload is read";
    case PARAMS_VIEW:
        return "frames a full render";
    case PARAMS_LEVEL:
    case PARAMS_RETINA:
        return "chooses the tiles that a legend, pick or distortion is about";
    case PARAMS_LABELS:
        return "labels a figure";
    case PARAMS_LINE:
    case PARAMS_POINT:
        return "asks about one line or point";
    case PARAMS_ORDER:
    case PARAMS_LIMIT:
    case PARAMS_OFFSET:
    case PARAMS_SEARCH:
        return "shapes a list";
    case PARAMS_FILTER:
        return "chooses among the lines of a picture or a list";
    case PARAMS_HISTOGRAM:
        return "shapes a histogram";
    case PARAMS_VERSION:
    case PARAMS_TOKEN:
        return "is for reading a stored dataset";
    case PARAMS_FIGURE:
    case PARAMS_EXPORT:
    case PARAMS_SAMPLE:
        return "belongs to another command";
    default:
        return "changes how lines are drawn";
    }
}

static bool refuse_name(const char *name, ParamGroups groups, Error *error) {
    ParamId elsewhere = find(name, ~(ParamGroups)PARAMS_UPLOAD);
    if (elsewhere == PARAM_COUNT)
        elsewhere = find(name, PARAMS_UPLOAD);
    if (elsewhere != PARAM_COUNT)
        return error_set(error, ERROR_PARAMETER, "The parameter %.40s does not apply here: it %s.",
                         name, purpose(PARAM_TABLE[elsewhere].group));
    groups &= ~(ParamGroups)PARAMS_TOKEN;
    if (!groups)
        return error_set(error, ERROR_PARAMETER, "Unknown parameter \"%.40s\": none is taken here.",
                         name);
    const char *nearest = nearest_name(name, groups);
    if (!nearest)
        return error_set(error, ERROR_PARAMETER,
                         "Unknown parameter \"%.40s\". /openapi.json and `linelight help "
                         "parameters` list them all.",
                         name);
    return error_set(error, ERROR_PARAMETER, "Unknown parameter \"%.40s\". Did you mean \"%s\"?",
                     name, nearest);
}

static bool refuse_value(ParamId id, const char *name, const char *value, Error *error) {
    char buffer[PARAM_ACCEPTS_SIZE];
    return error_set(error, ERROR_PARAMETER, "%s must be %s, not \"%.80s\".", name,
                     param_accepts(&PARAM_TABLE[id], buffer), value);
}

static bool refuse_repeat(const char *name, Error *error) {
    return error_set(error, ERROR_PARAMETER, "%s is given more than once. Give it once.", name);
}

static bool set_cluster_light(Params *params, const char *name, const char *value, Error *error) {
    const char *digits = strchr(name, '.') + 1;
    char *end;
    long cluster = strtol(digits, &end, 10);
    if (*digits < '1' || *digits > '9' || *end || cluster > CLUSTERS_MAX)
        return error_set(error, ERROR_PARAMETER, "%.40s names no cluster: use light.1 to light.%d.",
                         name, CLUSTERS_MAX);
    if (params->cluster_light[cluster - 1])
        return refuse_repeat(name, error);
    params->cluster_light[cluster - 1] = value;
    Light *light = &params->style.cluster_light[cluster - 1];
    *light = params_defaults()->style.light;
    return value_parse_light(value, light) || refuse_value(PARAM_CLUSTER_LIGHT, name, value, error);
}

static bool add_highlight_id(Params *params, const char *id, Error *error) {
    if (params->highlight_id_count == PARAMS_MAX_HIGHLIGHT_IDS)
        return error_set(error, ERROR_PARAMETER, "highlight_id may be given at most %d times.",
                         PARAMS_MAX_HIGHLIGHT_IDS);
    params->highlight_ids[params->highlight_id_count++] = id;
    return true;
}

static bool add_filter_box(Params *params, bool avoid, const char *text, Error *error) {
    Filter *filter = &params->filter;
    if (filter->box_count == FILTER_MOST_BOXES)
        return error_set(error, ERROR_PARAMETER,
                         "through and avoid may be given at most %d times together.",
                         FILTER_MOST_BOXES);
    params->filter_boxes[filter->box_count] = text;
    filter->boxes[filter->box_count++].avoid = avoid;
    return true;
}

bool params_set(Params *params, const char *name, const char *value, Error *error) {
    if (!value)
        value = "";
    if (name[0] == '_' || (!name[0] && !value[0]))
        return true;
    ParamId id = find(name, params->groups);
    if (id == PARAM_COUNT)
        return refuse_name(name, params->groups, error);
    const Param *param = &PARAM_TABLE[id];
    bool repeated = params->given[id] != NULL;
    params->given[id] = value;
    if (id == PARAM_CLUSTER_LIGHT)
        return set_cluster_light(params, name, value, error);
    if (id == PARAM_HIGHLIGHT_ID)
        return add_highlight_id(params, value, error);
    if (id == PARAM_THROUGH || id == PARAM_AVOID)
        return add_filter_box(params, id == PARAM_AVOID, value, error);
    if (repeated)
        return refuse_repeat(param->name, error);
    return value_parse(params, id, value) || refuse_value(id, param->name, value, error);
}

bool params_from_arguments(Params *params, ParamGroups groups, int count, char *const *arguments,
                           Error *error) {
    params_init(params, groups);
    for (int i = 0; i < count; i++) {
        const char *equals = strchr(arguments[i], '=');
        if (!equals)
            return error_set(error, ERROR_PARAMETER, "Expected name=value, not \"%.80s\".",
                             arguments[i]);
        char name[MAX_NAME_LENGTH + 1] = {0};
        size_t length = (size_t)(equals - arguments[i]);
        memcpy(name, arguments[i], length < MAX_NAME_LENGTH ? length : MAX_NAME_LENGTH);
        if (!params_set(params, name, equals + 1, error))
            return false;
    }
    return params_finish(params, error);
}
