#include "server/params/rules.h"

#include "server/params/bind_filter.h"
#include "server/params/definitions.h"
#include "server/read/read.h"
#include "server/read/values/coordinates.h"

#include <stdio.h>

static bool refuse_if_given(const Params *params, ParamId id, const char *reason, Error *error) {
    return !params->given[id] ||
           error_set(error, ERROR_PARAMETER, "%s does not apply %s.", PARAM_TABLE[id].name, reason);
}

bool params_check_cluster_count(const Params *params, int count, Error *error) {
    char reason[64] = "without clusters: add clusters=K";
    if (count > 0)
        snprintf(reason, sizeof reason, "with %d cluster%s", count, count == 1 ? "" : "s");
    for (int cluster = count; cluster < CLUSTERS_MAX; cluster++) {
        if (params->cluster_light[cluster])
            return error_set(error, ERROR_PARAMETER, "light.%d does not apply %s.", cluster + 1,
                             reason);
        if (params->style.only >> cluster & 1)
            return error_set(error, ERROR_PARAMETER, "only=%d does not apply %s.", cluster + 1,
                             reason);
    }
    return params->hue_count <= count ||
           error_set(error, ERROR_PARAMETER, "hues, a list of %d, does not apply %s.",
                     params->hue_count, reason);
}

static bool check_style(const Params *params, Error *error) {
    if (params->clusters != PARAMS_BY_GROUP &&
        !params_check_cluster_count(params, params->clusters, error))
        return false;
    bool highlights = params->given[PARAM_HIGHLIGHT] || params->given[PARAM_HIGHLIGHT_ID];
    if (params->auto_phi && params->style.shading == SHADING_RGB)
        return error_set(error, ERROR_PARAMETER,
                         "phi=auto does not apply with shading=rgb, which phi cannot weaken.");
    return (!params->clusters ||
            refuse_if_given(params, PARAM_COLORMAP, "with clusters: set hues instead", error)) &&
           (params->auto_phi ||
            refuse_if_given(params, PARAM_MAX_DELTA_E, "without phi=auto", error)) &&
           (highlights || refuse_if_given(params, PARAM_HIGHLIGHT_COLOR,
                                          "without highlight or highlight_id", error));
}

bool params_use_zoom(Params *params, int zoom, Error *error) {
    for (ParamId id = PARAM_BBOX; id <= PARAM_HEIGHT; id++) {
        if (!refuse_if_given(params, id, "with z: a zoom level has its own view", error))
            return false;
    }
    if (params->style.imin == IMIN_IMAGE)
        return error_set(error, ERROR_PARAMETER,
                         "imin=image does not apply to tiles, which would each get a contrast of "
                         "their own. Use it on a full render.");
    if (!params->given[PARAM_BACKGROUND])
        params->style.background = (Rgba){0, 0, 0, 0};
    params->zoom = zoom;
    return true;
}

bool params_use_anomaly_score(Params *params, Error *error) {
    if (params->score != SCORE_ANOMALY &&
        !refuse_if_given(params, PARAM_RANK_BY, "to anomalies, unless it is anomaly", error))
        return false;
    params->score = SCORE_ANOMALY;
    return true;
}

void params_drop_surveys(Params *params) {
    params->auto_phi = false;
    params->style.scale = (Scale){SCALE_POWER, 1, 1};
}

/* Where one call both reads and draws, a bbox zooms in as it does on a stored dataset, and the
 * ranking stays that of the whole file. With a grid, it is the upload's option. */
static void settle_shared_bbox(Params *params) {
    if (!(params->groups & PARAMS_VIEW) || !params->given[PARAM_HOME_BBOX] ||
        params->given[PARAM_GRID])
        return;
    params->given[PARAM_BBOX] = params->given[PARAM_HOME_BBOX];
    params->given[PARAM_HOME_BBOX] = params->upload.bbox = NULL;
}

bool params_finish(Params *params, Error *error) {
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const Param *param = &PARAM_TABLE[id];
        if (param->required && !params->given[id] && param_is_taken(id, params->groups))
            return error_set(error, ERROR_PARAMETER, "The parameter %s is missing. %s", param->name,
                             param->help);
    }
    Style *style = &params->style;
    style->kernel = (int)params->kernel;
    style->smooth = (int)params->smooth;
    for (int cluster = 0; cluster < CLUSTERS_MAX; cluster++) {
        if (!params->cluster_light[cluster])
            style->cluster_light[cluster] = style->light;
    }
    if (!check_style(params, error))
        return false;
    if (params->zoom >= 0)
        return params_use_zoom(params, (int)params->zoom, error);
    if ((params->groups & PARAMS_LEVEL) &&
        !refuse_if_given(params, PARAM_RETINA, "without z", error))
        return false;
    if ((params->groups & PARAMS_UPLOAD) && !read_check_options(&params->upload, error))
        return false;
    settle_shared_bbox(params);
    return true;
}

static bool bind_box(const Params *params, ParamId id, const Summary *summary, Box *box,
                     Error *error) {
    *box = summary->view;
    return !params->given[id] ||
           coordinates_parse_box(PARAM_TABLE[id].name, params->given[id], summary, box, error);
}

static bool bind_point(Params *params, const Summary *summary, Error *error) {
    double y = params->point.y;
    if (summary->kind == KIND_GEOGRAPHIC && (y < -90 || y > 90))
        return error_set(error, ERROR_PARAMETER, "y must be a latitude from -90 to 90, not %g.", y);
    if (summary->y_is_log && y <= 0)
        return error_set(error, ERROR_PARAMETER, "y must be above 0 on a log axis, not %g.", y);
    return coordinates_parse_x("x", params->given[PARAM_X], summary, &params->point.x, error);
}

bool params_bind(Params *params, const Summary *summary, Error *error) {
    return bind_box(params, PARAM_BBOX, summary, &params->bbox, error) &&
           bind_box(params, PARAM_RANK_BBOX, summary, &params->rank_bbox, error) &&
           params_bind_filter(params, summary, error) &&
           (!params->given[PARAM_X] || bind_point(params, summary, error));
}
