#include "server/picture/ranked.h"

#include "server/datasets/derived.h"
#include "server/params/rules.h"

const Box *ranked_box(const Params *params) {
    return params->given[PARAM_RANK_BBOX] ? &params->rank_bbox : NULL;
}

static bool open_clusters(Ranked *ranked, Job *job, Error *error) {
    const Params *params = ranked->params;
    bool by_group = params->clusters == PARAMS_BY_GROUP;
    ranked->groups = by_group ? &ranked->dataset->content.groups : NULL;
    ranked->clusters =
        dataset_clusters(ranked->dataset, params->clusters, &ranked->clusters_handle, job, error);
    return ranked->clusters && params_check_cluster_count(params, ranked->clusters->count, error);
}

bool ranked_open(Ranked *ranked, const Dataset *dataset, const Params *params, Job *job,
                 Error *error) {
    _Static_assert((int)PARAMS_BY_GROUP == (int)DATASET_CLUSTERS_GROUP, "passed on as it is");
    *ranked = (Ranked){.dataset = dataset, .params = params};
    if (!params->clusters || open_clusters(ranked, job, error))
        ranked->ranking =
            dataset_ranking(dataset, ranked_box(params), &ranked->ranking_handle, job, error);
    if (ranked->ranking)
        return true;
    ranked_close(ranked);
    return false;
}

void ranked_close(Ranked *ranked) {
    cache_release(ranked->ranking_handle);
    cache_release(ranked->clusters_handle);
    *ranked = (Ranked){0};
}

double ranked_hue(const Ranked *ranked, int cluster) {
    return cluster < ranked->params->hue_count ? ranked->params->style.cluster_hue[cluster]
                                               : ranked->clusters->hue[cluster];
}
