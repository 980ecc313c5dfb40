#include "server/picture/picture.h"

#include "server/datasets/derived.h"
#include "server/params/write.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool choose_highlights(Picture *picture, Job *job, Error *error) {
    const Params *params = picture->ranked.params;
    const Ranking *ranking = picture->ranked.ranking;
    size_t top = params->highlight < ranking->ranked ? (size_t)params->highlight : ranking->ranked;
    size_t count = top + (size_t)params->highlight_id_count;
    if (count == 0)
        return true;
    picture->highlight = malloc(count * sizeof *picture->highlight);
    if (!picture->highlight)
        return error_memory(error);
    for (size_t i = 0; i < top; i++)
        picture->highlight[i] = ranking->line[ranking->ranked - top + i];
    picture->style.highlight = picture->highlight;
    picture->style.highlight_count = top;
    for (int i = 0; i < params->highlight_id_count; i++) {
        const char *id = params->highlight_ids[i];
        bool is_filtered_out;
        if (ranked_find_line(&picture->ranked, id,
                             &picture->highlight[picture->style.highlight_count], &is_filtered_out,
                             job, error))
            picture->style.highlight_count++;
        else if (!is_filtered_out)
            return error->kind == ERROR_NOT_FOUND &&
                   error_set(error, ERROR_PARAMETER,
                             "highlight_id must be the id of a line, and there is no \"%.200s\".",
                             id);
    }
    return true;
}

static bool choose_flagged(Picture *picture, Job *job, Error *error) {
    Ranked *ranked = &picture->ranked;
    const Flagged *flagged = dataset_flagged(
        ranked->dataset, ranked->anomalies, ranked_box(ranked->params), ranked->selection,
        ranked_selection_key(ranked), ranked_next_handle(ranked), job, error);
    if (!flagged)
        return false;
    picture->drawing.flagged = flagged->lines;
    picture->drawing.stretches = flagged->stretches;
    return true;
}

static bool use_level_scale(Picture *picture, Job *job, Error *error) {
    Ranked *ranked = &picture->ranked;
    const Params *params = ranked->params;
    if (!scale_needs_histogram(&picture->style.scale))
        return true;
    Bytes shown = {0};
    if (ranked->clusters && picture->style.only) {
        bytes_format(&shown, "&clusters=%d&only=%" PRIu32, params->clusters, picture->style.only);
        if (params->group_by)
            bytes_format(&shown, "&group_by=%zu:%s", strlen(params->group_by), params->group_by);
    }
    if (bytes_format(&shown, "%s", ranked_selection_key(ranked)))
        picture->drawing.histogram = dataset_histogram(
            ranked->dataset, &picture->drawing, shown.data, ranked_next_handle(ranked), job, error);
    else
        error_memory(error);
    bytes_clear(&shown);
    return picture->drawing.histogram != NULL;
}

/* All the parameters that an automatic phi depends on. That of all the lines is stored, so a filter
 * that removes nothing must stay out of its key. */
static bool write_phi_key(const Ranked *ranked, Bytes *key) {
    const Params *params = ranked->params;
    Params shading = *params;
    if (ranked->scene == ranked->whole->scene)
        shading.filter = (Filter){0};
    shading.given[PARAM_BACKGROUND] = shading.given[PARAM_HIGHLIGHT] = NULL;
    shading.given[PARAM_HIGHLIGHT_ID] = shading.given[PARAM_HIGHLIGHT_COLOR] = NULL;
    shading.given[PARAM_CONTEXT] = shading.given[PARAM_COLORS] = NULL;
    shading.highlight_flagged = false;
    bytes_text(key, params->retina ? "@2x" : "@1x");
    return params_write_key(&shading, PARAMS_LOOK, key);
}

typedef struct {
    const Picture *picture;
    Job *job;
} PhiSearch;

static void *search_phi(void *argument, size_t *bytes, Error *error) {
    const PhiSearch *search = argument;
    double *phi = malloc(sizeof *phi);
    *bytes = sizeof *phi;
    if (!phi)
        error_memory(error);
    else if (render_auto_phi(&search->picture->drawing, search->picture->ranked.params->max_delta_e,
                             phi, search->job, error))
        return phi;
    free(phi);
    return NULL;
}

/* A client that asks for a picture, its legend and its distortion causes one search. */
static bool recall_phi(const Picture *picture, Bytes *key, double *phi, Job *job, Error *error) {
    const View *view = &picture->drawing.view;
    const Memo *memo = picture->drawing.memo;
    int64_t size[] = {view->width, view->height};
    bytes_text(key, picture->ranked.dataset->version);
    bytes_text(key, picture->ranked.dataset->ranked_version);
    bytes_append(key, &view->box, sizeof view->box);
    if (!bytes_append(key, size, sizeof size))
        return error_memory(error);
    PhiSearch search = {picture, job};
    MemoRequest request = {"phi", key->data, key->size, search_phi, &search, free};
    void *handle;
    const double *found = memo->acquire(memo->context, &request, &handle, error);
    if (!found)
        return false;
    *phi = *found;
    memo->release(memo->context, handle);
    return true;
}

static bool choose_phi(Picture *picture, Job *job, Error *error) {
    const Params *params = picture->ranked.params;
    const Drawing *drawing = &picture->drawing;
    double phi = 0;
    Bytes key = {0};
    bool ok = write_phi_key(&picture->ranked, &key) || error_memory(error);
    if (params->zoom >= 0)
        ok = ok && dataset_auto_phi(picture->ranked.dataset, drawing, key.data, params->max_delta_e,
                                    &phi, job, error);
    else if (drawing->memo)
        ok = ok && recall_phi(picture, &key, &phi, job, error);
    else
        ok = ok && render_auto_phi(drawing, params->max_delta_e, &phi, job, error);
    bytes_clear(&key);
    picture->style.phi = phi;
    return ok;
}

bool picture_open(Picture *picture, const Dataset *dataset, const Params *params, const Memo *memo,
                  Job *job, Error *error) {
    View view;
    Ranked *ranked = &picture->ranked;
    if (!picture_view(&dataset->content.summary, params, &view, error) ||
        !ranked_open(ranked, dataset, params, job, error))
        return false;
    bool tiled = params->zoom >= 0;
    picture->highlight = NULL;

    picture->style = params->style;
    if (params->retina)
        picture->style.kernel += 2;
    for (int cluster = 0; ranked->clusters && cluster < ranked->clusters->count; cluster++)
        picture->style.cluster_hue[cluster] = ranked_hue(ranked, cluster);
    picture->drawing = (Drawing){
        .scene = ranked->scene,
        .ranking = ranked->ranking,
        .clusters = ranked->clusters,
        .style = &picture->style,
        .view = view,
        .is_level = tiled,
        .rect =
            tiled ? picture_tile(params, 0, 0) : (Rect){0, 0, (int)view.width, (int)view.height},
        .memo = memo,
        .context = params->context && ranked->scene != dataset->scene ? dataset->scene : NULL,
    };
    if (choose_highlights(picture, job, error) &&
        (!params->highlight_flagged || choose_flagged(picture, job, error)) &&
        (!tiled || use_level_scale(picture, job, error)) &&
        (!params->auto_phi || choose_phi(picture, job, error)))
        return true;
    picture_close(picture);
    return false;
}

void picture_close(Picture *picture) {
    free(picture->highlight);

    ranked_close(&picture->ranked);
}
