#include "server/lists/page.h"

#include "engine/base/minmax.h"
#include "server/datasets/derived.h"
#include "server/filter/search.h"

#include <stdlib.h>

bool page_open(Page *page, const Dataset *dataset, const Params *params, bool with_outlierness,
               Job *job, Error *error) {
    *page = (Page){0};
    Ranked *ranked = &page->ranked;
    if (!ranked_open(ranked, dataset, params, job, error))
        return false;
    if (!with_outlierness)
        return true;
    page->outlierness = dataset_ranking(ranked->dataset, ranked_box(params),
                                        ranked_next_handle(ranked), job, error);
    if (!page->outlierness)
        ranked_close(ranked);
    return page->outlierness != NULL;
}

uint8_t *page_find_listed(const Ranked *ranked) {
    const Params *params = ranked->params;
    const Content *content = &ranked->dataset->content;
    uint32_t only = params->style.only;
    uint8_t *listed = malloc((size_t)content->lines.count + 1);
    for (uint32_t line = 0; listed && line < content->lines.count; line++)
        listed[line] = !only || (only >> ranked->clusters->of_line[line] & 1);
    if (!listed || !params->search || search_lines(content, params->search, listed))
        return listed;
    free(listed);
    return NULL;
}

/* The flagged lines have the highest ranks, so their count is a search. */
static uint32_t count_flagged(const Ranking *ranking, const Anomalies *anomalies) {
    uint32_t low = 0, high = ranking->ranked;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (anomaly_is_flagged(&anomalies->findings[ranking->line[middle]]))
            high = middle;
        else
            low = middle + 1;
    }
    return ranking->ranked - low;
}

static bool fill_from(Page *page, const Ranking *ranking, uint32_t usual) {
    const Params *params = page->ranked.params;
    page->total = ranking->ranked;
    if (params->score == SCORE_ANOMALY)
        page->flagged = count_flagged(ranking, page->ranked.anomalies);
    uint32_t count =
        (uint32_t)clamp(page->total - params->offset, 0, params->limit < 0 ? usual : params->limit);
    page->lines = malloc(((size_t)count + 1) * sizeof *page->lines);
    for (; page->lines && page->count < count; page->count++) {
        uint32_t place = (uint32_t)params->offset + page->count;
        page->lines[page->count] =
            ranking->line[params->inliers_first ? place : page->total - 1 - place];
    }
    return page->lines != NULL;
}

bool page_fill(Page *page, uint32_t usual, Error *error) {
    const Ranked *ranked = &page->ranked;
    if (!ranked->params->search && !ranked->params->style.only)
        return fill_from(page, ranked->ranking, usual) || error_memory(error);
    uint8_t *listed = page_find_listed(ranked);
    Ranking *ranking = listed ? ranking_restrict(ranked->ranking, listed) : NULL;
    bool filled = ranking && fill_from(page, ranking, usual);
    ranking_destroy(ranking);
    free(listed);
    return filled || error_memory(error);
}

void page_close(Page *page) {
    free(page->lines);
    ranked_close(&page->ranked);
}

double page_position(const Page *page, uint32_t line) {
    const Ranking *ranking = page->ranked.ranking;
    return ranking->ranked > 1 ? ranking->rank[line] / (ranking->ranked - 1.0) : 0;
}
