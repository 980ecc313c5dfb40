#include "server/picture/ranked.h"

#include "server/datasets/derived.h"
#include "server/datasets/filtered.h"
#include "server/datasets/ids.h"
#include "server/params/rules.h"

#include <assert.h>
#include <string.h>

const Box *ranked_box(const Params *params) {
    return params->given[PARAM_RANK_BBOX] ? &params->rank_bbox : NULL;
}

CacheHandle **ranked_next_handle(Ranked *ranked) {
    assert(ranked->handle_count < RANKED_MOST_HANDLES);
    return &ranked->handles[ranked->handle_count++];
}

const char *ranked_selection_key(const Ranked *ranked) {
    return ranked->selection ? ranked->filter_key.data : "";
}

/* No lines at all make no dataset, so an empty selection is always a mask. */
static bool apply_filter(Ranked *ranked, Job *job, Error *error) {
    const Params *params = ranked->params;
    if (!filter_write_key(&params->filter, &ranked->filter_key))
        return error_memory(error);
    const char *key = ranked->filter_key.data;
    const Selection *selection = dataset_selection(ranked->whole, &params->filter, key,
                                                   &ranked->selection_handle, job, error);
    if (!selection || selection->is_whole)
        return selection != NULL;
    if (params->rank_within == WITHIN_DATASET || selection->count == 0) {
        ranked->selection = selection;
        ranked->scene =
            dataset_mask(ranked->whole, selection, key, ranked_next_handle(ranked), job, error);
        return ranked->scene != NULL;
    }
    const Dataset *subset = dataset_subset(ranked->whole, selection, key, job, error);
    if (!subset)
        return false;
    ranked->dataset = subset;
    ranked->scene = subset->scene;
    return true;
}

bool ranked_open_filter(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                        Error *error) {
    *ranked =
        (Ranked){.params = params, .whole = dataset, .dataset = dataset, .scene = dataset->scene};
    if (filter_is_empty(&params->filter) || apply_filter(ranked, job, error))
        return true;
    ranked_close(ranked);
    return false;
}

static bool open_grouping(Ranked *ranked, const char **name, Job *job, Error *error) {
    const Content *content = &ranked->dataset->content;
    ranked->grouping = (Grouping){content->groups, content->group_of_line};
    *name = "";
    if (!ranked->params->group_by)
        return true;
    Attribute attribute;
    if (!attribute_find(content, ranked->params->group_by, "group_by must name an attribute, and",
                        &attribute, error))
        return false;
    const Grouping *grouping =
        dataset_grouping(ranked->dataset, &attribute, ranked_next_handle(ranked), job, error);
    if (!grouping)
        return false;
    ranked->grouping = *grouping;
    *name = attribute.name;
    return true;
}

/* Under a mask the clusters are the whole dataset's, and only their sizes change. */
static void count_shown_clusters(Ranked *ranked) {
    Clusters *shown = &ranked->shown_clusters;
    *shown = *ranked->clusters;
    memset(shown->size, 0, sizeof shown->size);
    for (uint32_t line = 0; line < shown->line_count; line++)
        shown->size[shown->of_line[line]] += ranked->selection->shown[line];
    ranked->clusters = shown;
}

static bool open_clusters(Ranked *ranked, Job *job, Error *error) {
    const Params *params = ranked->params;
    const char *name;
    if (!open_grouping(ranked, &name, job, error))
        return false;
    if (!params->clusters)
        return true;
    bool by_group = params->clusters == PARAMS_BY_GROUP;
    if (by_group && !ranked->grouping.of_line)
        return error_set(
            error, ERROR_PARAMETER,
            "clusters=group does not apply: the lines have no groups. Upload them with "
            "group=COLUMN, name an attribute with group_by, or ask for 2 to %d clusters.",
            CLUSTERS_MAX);
    CacheHandle **handle = ranked_next_handle(ranked);
    ranked->groups = by_group ? &ranked->grouping.names : NULL;
    ranked->clusters =
        by_group
            ? dataset_group_clusters(ranked->dataset, &ranked->grouping, name, handle, job, error)
            : dataset_clusters(ranked->dataset, params->clusters, handle, job, error);
    if (!ranked->clusters)
        return false;
    if (ranked->selection)
        count_shown_clusters(ranked);
    return params_check_cluster_count(params, ranked->clusters->count, error);
}

static bool find_score(Ranked *ranked, Error *error) {
    const char *name = ranked->params->given[PARAM_RANK_BY];
    return attribute_find(&ranked->dataset->content, name,
                          "rank_by must be outlierness, anomaly or a numeric attribute, and",
                          &ranked->score, error) &&
           (ranked->score.type != ATTRIBUTE_TEXT ||
            error_set(error, ERROR_PARAMETER,
                      "rank_by must be outlierness, anomaly or a numeric attribute, and \"%.60s\" "
                      "is text.",
                      name));
}

static bool open_ranking(Ranked *ranked, Job *job, Error *error) {
    const Params *params = ranked->params;
    const Box *box = ranked_box(params);
    bool by_attribute = params->score == SCORE_ATTRIBUTE;
    if (by_attribute && !find_score(ranked, error))
        return false;
    if (params_use_anomalies(params) &&
        !(ranked->anomalies =
              dataset_anomalies(ranked->dataset, box, ranked_next_handle(ranked), job, error)))
        return false;
    CacheHandle **handle = ranked_next_handle(ranked);
    ranked->ranking = params->score == SCORE_OUTLIERNESS
                          ? dataset_ranking(ranked->dataset, box, handle, job, error)
                          : dataset_order(ranked->dataset, by_attribute ? &ranked->score : NULL,
                                          ranked->anomalies, box, handle, job, error);
    if (ranked->ranking && ranked->selection)
        ranked->ranking =
            dataset_order_within(ranked->dataset, ranked->ranking, ranked->selection,
                                 ranked->filter_key.data, ranked_next_handle(ranked), error);
    return ranked->ranking != NULL;
}

bool ranked_open_clusters(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                          Error *error) {
    if (!ranked_open_filter(ranked, dataset, params, job, error))
        return false;
    if (open_clusters(ranked, job, error))
        return true;
    ranked_close(ranked);
    return false;
}

bool ranked_open(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                 Error *error) {
    if (!ranked_open_clusters(ranked, dataset, params, job, error))
        return false;
    if (open_ranking(ranked, job, error))
        return true;
    ranked_close(ranked);
    return false;
}

void ranked_close(Ranked *ranked) {
    while (ranked->handle_count)
        cache_release(ranked->handles[--ranked->handle_count]);
    if (ranked->dataset != ranked->whole)
        dataset_release(ranked->dataset);
    cache_release(ranked->selection_handle);
    bytes_clear(&ranked->filter_key);
    *ranked = (Ranked){0};
}

double ranked_hue(const Ranked *ranked, int cluster) {
    return cluster < ranked->params->hue_count ? ranked->params->style.cluster_hue[cluster]
                                               : ranked->clusters->hue[cluster];
}

bool ranked_find_line(const Ranked *ranked, const char *id, uint32_t *line, bool *is_filtered_out,
                      Job *job, Error *error) {
    bool found = dataset_find_line(ranked->dataset, id, line, job, error);
    if (found)
        *is_filtered_out = ranked->selection && !ranked->selection->shown[*line];
    else
        *is_filtered_out = error->kind == ERROR_NOT_FOUND && ranked->dataset != ranked->whole &&
                           dataset_find_line(ranked->whole, id, line, job, error);
    return *is_filtered_out ? error_set(error, ERROR_NOT_FOUND,
                                        "The filters leave nothing of the line \"%.200s\".", id)
                            : found;
}
