#include "server/picture/ranked.h"

#include "server/datasets/derived.h"
#include "server/params/rules.h"

#include <stdlib.h>
#include <string.h>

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

RankedRow ranked_row(const Ranked *ranked, uint32_t line) {
    const Content *content = &ranked->dataset->content;
    const Lines *lines = &content->lines;
    const Ranking *ranking = ranked->ranking;
    return (RankedRow){
        .id = names_at(&content->ids, line),
        .rank = ranking->rank[line],
        .neighbors = ranking->neighbors[line],
        .points = lines->first_point[lines->first_part[line + 1]] -
                  lines->first_point[lines->first_part[line]],
        .position = ranking->ranked > 1 ? ranking->rank[line] / (ranking->ranked - 1.0) : 0,
        .outlierness = ranking->outlierness[line],
        .cluster = ranked->clusters ? ranked->clusters->of_line[line] + 1 : 0,
    };
}

uint32_t ranked_page_size(const Ranked *ranked, uint32_t usual) {
    int64_t left = ranked->ranking->ranked - ranked->params->offset;
    int64_t limit = ranked->params->limit < 0 ? usual : ranked->params->limit;
    return (uint32_t)(left < 0 ? 0 : left < limit ? left : limit);
}

uint32_t ranked_page_line(const Ranked *ranked, uint32_t index) {
    const Ranking *ranking = ranked->ranking;
    uint32_t place = (uint32_t)ranked->params->offset + index;
    return ranking->line[ranked->params->inliers_first ? place : ranking->ranked - 1 - place];
}

static bool is_plain_number(const char *text) {
    char *end;
    (void)strtod(text, &end);
    return end > text && !*end && !text[strspn(text, "0123456789+-.eE")];
}

/* Spreadsheets pass over leading spaces, and East Asian ones also take the full-width signs. */
static bool is_formula(const char *text) {
    static const char *const STARTS[] = {"=",  "+",  "-",  "@",  "\t", "\r",
                                         "\n", "＝", "＋", "－", "＠"};
    text += strspn(text, " ");
    for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++) {
        if (strncmp(text, STARTS[i], strlen(STARTS[i])) == 0)
            return !is_plain_number(text);
    }
    return false;
}

/* Quotes also protect the separators of other locales, and spaces that readers would trim. */
static void write_id(Bytes *csv, const char *id) {
    bool quoted = strpbrk(id, "\",;\t\r\n ") != NULL;
    if (quoted)
        bytes_text(csv, "\"");
    if (is_formula(id))
        bytes_text(csv, "'");
    for (const char *quote; (quote = strchr(id, '"')); id = quote + 1) {
        bytes_append(csv, id, (size_t)(quote - id));
        bytes_text(csv, "\"\"");
    }
    bytes_text(csv, id);
    if (quoted)
        bytes_text(csv, "\"");
}

bool ranked_write_csv(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                      Error *error) {
    Ranked ranked;
    if (!ranked_open(&ranked, dataset, params, job, error))
        return false;
    bytes_text(csv, "id,rank,position,outlierness,neighbors,points");
    bytes_text(csv, ranked.clusters ? ",cluster\n" : "\n");
    uint32_t count = ranked_page_size(&ranked, UINT32_MAX);
    for (uint32_t i = 0; i < count && !csv->failed; i++) {
        RankedRow row = ranked_row(&ranked, ranked_page_line(&ranked, i));
        write_id(csv, row.id);
        bytes_format(csv, ",%u,%.12g,%.12g,%u,%u", row.rank, row.position, row.outlierness,
                     row.neighbors, row.points);
        if (row.cluster)
            bytes_format(csv, ",%d", row.cluster);
        bytes_text(csv, "\n");
    }
    ranked_close(&ranked);
    return !csv->failed || error_memory(error);
}
