#include "server/routes/lines.h"

#include "engine/outlierness/similarity.h"
#include "server/datasets/ids.h"
#include "server/picture/ranked_csv.h"
#include "server/picture/ranked_rows.h"
#include "server/routes/geojson.h"

#include <stdlib.h>

static bool open_ranked(Ranked *ranked, const LinesQuery *query, Error *error) {
    return ranked_open(ranked, query->dataset, &query->params, query->job, error);
}

static json_t *row_json(const Ranked *ranked, uint32_t line) {
    const Content *content = &ranked->dataset->content;
    RankedRow row = ranked_row(ranked, line);
    json_t *json = json_pack("{ss sI sf sf sI sI}", "id", row.id, "rank", (json_int_t)row.rank,
                             "position", row.position, "outlierness", row.outlierness, "neighbors",
                             (json_int_t)row.neighbors, "points", (json_int_t)row.points);
    if (row.rank >= ranked->ranking->ranked)
        json = document_put(document_put(json, "rank", json_null()), "position", json_null());
    if (content->group_of_line)
        json = document_put(json, "group",
                            json_string(names_at(&content->groups, content->group_of_line[line])));
    return row.cluster ? document_put(json, "cluster", json_integer(row.cluster)) : json;
}

bool route_write_ranking(LinesQuery *query, Result *result, Error *error) {
    Ranked ranked;
    if (!open_ranked(&ranked, query, error))
        return false;
    Bytes *body = &result->body;
    bytes_format(body, "{\"total\":%u,\"lines\":[", ranked.ranking->ranked);
    uint32_t count = ranked_page_size(&ranked, USUAL_LIMIT);
    for (uint32_t i = 0; i < count && !body->failed; i++) {
        bytes_text(body, i ? "," : "");
        document_write(body, row_json(&ranked, ranked_page_line(&ranked, i)));
    }
    ranked_close(&ranked);
    return bytes_text(body, "]}\n") || error_memory(error);
}

bool route_write_ranking_csv(LinesQuery *query, Result *result, Error *error) {
    return ranked_write_csv(query->dataset, &query->params, &result->body, query->job, error);
}

bool route_write_line(LinesQuery *query, Result *result, Error *error) {
    uint32_t line;
    Ranked ranked;
    if (!dataset_find_line(query->dataset, query->params.id, &line, query->job, error) ||
        !open_ranked(&ranked, query, error))
        return false;
    Bytes *body = &result->body;
    bytes_text(body, "{\"type\":\"Feature\",\"id\":");
    document_write(body, json_string(query->params.id));
    bytes_text(body, ",\"properties\":");
    document_write(body, row_json(&ranked, line));
    bytes_text(body, ",\"geometry\":");
    geojson_write_geometry(body, &query->dataset->content, line);
    ranked_close(&ranked);
    return bytes_text(body, "}\n") || error_memory(error);
}

/* The more similar first, and input order among equals. */
static int by_similarity(const void *first, const void *second, void *context) {
    const double *similarity = context;
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    if (similarity[a] != similarity[b])
        return similarity[a] > similarity[b] ? -1 : 1;
    return (a > b) - (a < b);
}

/* `order` has room for every line. */
static bool write_similar(const LinesQuery *query, uint32_t line, double *similarity,
                          uint32_t *order, Bytes *body) {
    const Names *ids = &query->dataset->content.ids;
    size_t count = 0, limit = query->params.limit < 0 ? USUAL_LIMIT : (size_t)query->params.limit;
    for (uint32_t other = 0; other < ids->count; other++) {
        if (other != line && similarity[other] > 0)
            order[count++] = other;
    }
    qsort_r(order, count, sizeof *order, by_similarity, similarity);
    bytes_format(body, "{\"total\":%zu,\"lines\":[", count);
    for (size_t i = 0; i < count && i < limit && !body->failed; i++) {
        bytes_text(body, i ? "," : "");
        document_write(body, json_pack("{ss sf}", "id", names_at(ids, order[i]), "similarity",
                                       similarity[order[i]]));
    }
    return bytes_text(body, "]}\n");
}

bool route_write_similar(LinesQuery *query, Result *result, Error *error) {
    const Dataset *dataset = query->dataset;
    uint32_t line;
    if (!dataset_find_line(dataset, query->params.id, &line, query->job, error))
        return false;
    RankingGrid grid = dataset_grid(dataset, ranked_box(&query->params));
    double *similarity = calloc(dataset->content.lines.count, sizeof *similarity);
    uint32_t *order = calloc(dataset->content.lines.count, sizeof *order);
    bool ok = similarity && order
                  ? similarity_to_line(dataset->scene, &grid, line, similarity, query->job, error)
                  : error_memory(error);
    if (ok && similarity && order)
        ok = write_similar(query, line, similarity, order, &result->body) || error_memory(error);
    free(similarity);
    free(order);
    return ok;
}

static json_t *cluster_json(const Ranked *ranked, int cluster) {
    json_t *json =
        json_pack("{si sf sI}", "cluster", cluster + 1, "hue", ranked_hue(ranked, cluster), "lines",
                  (json_int_t)ranked->clusters->size[cluster]);
    if (!ranked->groups)
        return json;
    int64_t group = ranked->clusters->group[cluster];
    return document_put(
        json, "name", json_string(group < 0 ? "other" : names_at(ranked->groups, (uint32_t)group)));
}

bool route_write_clusters(LinesQuery *query, Result *result, Error *error) {
    Ranked ranked;
    if (!open_ranked(&ranked, query, error))
        return false;
    json_t *list = json_array();
    for (int cluster = 0; cluster < ranked.clusters->count; cluster++)
        list = document_push(list, cluster_json(&ranked, cluster));
    ranked_close(&ranked);
    document_write(&result->body, json_pack("{so}", "clusters", list));
    return bytes_text(&result->body, "\n") || error_memory(error);
}
