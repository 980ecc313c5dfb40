#include "server/routes/lines.h"

#include "engine/outlierness/similar.h"
#include "server/http/request.h"
#include "server/lists/csv.h"
#include "server/routes/geojson.h"
#include "server/routes/rows.h"

#include <stdlib.h>

/* Writes the rows after the head of a list, and closes the page. */
static bool finish_list(Page *page, json_t *(*row_of)(const Page *, uint32_t), Bytes *body,
                        Error *error) {
    bytes_text(body, ",\"lines\":[");
    for (uint32_t i = 0; i < page->count && !body->failed; i++) {
        bytes_text(body, i ? "," : "");
        document_write(body, row_of(page, page->lines[i]));
    }
    page_close(page);
    return bytes_text(body, "]}\n") || error_memory(error);
}

static bool open_list(Page *page, LinesQuery *query, bool with_outlierness, Error *error) {
    if (!page_open(page, query->dataset, &query->params, with_outlierness, query->job, error))
        return false;
    if (page_fill(page, USUAL_LIMIT, error))
        return true;
    page_close(page);
    return false;
}

bool route_write_ranking(LinesQuery *query, Result *result, Error *error) {
    Page page;
    if (!open_list(&page, query, true, error))
        return false;
    bytes_format(&result->body, "{\"total\":%u", page.total);
    return finish_list(&page, row_of_ranking, &result->body, error);
}

bool route_write_ranking_csv(LinesQuery *query, Result *result, Error *error) {
    return csv_write_ranking(query->dataset, &query->params, &result->body, query->job, error);
}

bool route_write_anomalies(LinesQuery *query, Result *result, Error *error) {
    Page page;
    if (!open_list(&page, query, false, error))
        return false;
    bytes_format(&result->body, "{\"total\":%u,\"flagged\":%u,\"threshold\":%d", page.total,
                 page.flagged, ANOMALY_THRESHOLD);
    return finish_list(&page, row_of_anomaly, &result->body, error);
}

bool route_write_anomalies_csv(LinesQuery *query, Result *result, Error *error) {
    return csv_write_anomalies(query->dataset, &query->params, &result->body, query->job, error);
}

static bool find_line(const Ranked *ranked, const LinesQuery *query, uint32_t *line, Error *error) {
    bool is_filtered_out;
    return ranked_find_line(ranked, query->params.id, line, &is_filtered_out, query->job, error);
}

/* A long line takes seconds to write, which must not be on a worker that tiles need. */
static bool make_room_for_line(const LinesQuery *query, uint32_t points, Error *error) {
    enum {
        SMALL_POINTS = 10000, /* some milliseconds of writing */
        POINT_BYTES = 80      /* an x, a y and a time of 24 characters, and their punctuation */
    };
    return points <= SMALL_POINTS ||
           http_require(query->request, QUEUE_LARGE, (uint64_t)points * POINT_BYTES, error);
}

bool route_write_line(LinesQuery *query, Result *result, Error *error) {
    uint32_t line;
    Page page;
    if (!page_open(&page, query->dataset, &query->params, true, query->job, error))
        return false;
    const Content *content = &page.ranked.dataset->content;
    bool ok = find_line(&page.ranked, query, &line, error) &&
              make_room_for_line(query, lines_size(&content->lines, line), error);
    Bytes *body = &result->body;
    if (ok) {
        bytes_text(body, "{\"type\":\"Feature\",\"id\":");
        document_write(body, json_string(query->params.id));
        bytes_text(body, ",\"properties\":");
        if (document_write(body, row_of_line(&page, line)))
            body->size--; /* the times go into that object too */
        bytes_text(body, ",\"times\":");
        geojson_write_times(body, content, line);
        bytes_text(body, "},\"geometry\":");
        geojson_write_geometry(body, content, line);
    }
    page_close(&page);
    return ok && (bytes_text(body, "}\n") || error_memory(error));
}

static bool write_similar(const Names *ids, const SimilarLines *found, Bytes *body) {
    bytes_format(body, "{\"total\":%u,\"lines\":[", found->total);
    for (uint32_t i = 0; i < found->count && !body->failed; i++) {
        const SimilarLine *match = &found->matches[i];
        bytes_text(body, i ? "," : "");
        document_write(body, json_pack("{ss sf}", "id", names_at(ids, match->line), "similarity",
                                       match->similarity));
    }
    return bytes_text(body, "]}\n");
}

static bool compare_with_all(const Ranked *ranked, uint32_t line, const LinesQuery *query,
                             Result *result, Error *error) {
    const Dataset *dataset = ranked->dataset;
    RankingGrid grid = dataset_grid(dataset, ranked_box(&query->params));
    size_t limit = ranked->params->limit < 0 ? USUAL_LIMIT : (size_t)ranked->params->limit;
    uint8_t *listed = page_find_listed(ranked);
    if (!listed)
        return error_memory(error);
    listed[line] = 0;
    SimilarLines found;
    bool ok = similar_find(ranked->scene, &grid, line, listed, limit, &found, query->job, error) &&
              (write_similar(&dataset->content.ids, &found, &result->body) || error_memory(error));
    free(found.matches);
    free(listed);
    return ok;
}

bool route_write_similar(LinesQuery *query, Result *result, Error *error) {
    Ranked ranked;
    uint32_t line;
    if (!ranked_open_clusters(&ranked, query->dataset, &query->params, query->job, error))
        return false;
    bool ok = find_line(&ranked, query, &line, error) &&
              compare_with_all(&ranked, line, query, result, error);
    ranked_close(&ranked);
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
    if (!ranked_open_clusters(&ranked, query->dataset, &query->params, query->job, error))
        return false;
    json_t *list = json_array();
    for (int cluster = 0; cluster < ranked.clusters->count; cluster++)
        list = document_push(list, cluster_json(&ranked, cluster));
    ranked_close(&ranked);
    document_write(&result->body, json_pack("{so}", "clusters", list));
    return bytes_text(&result->body, "\n") || error_memory(error);
}
