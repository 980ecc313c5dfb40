#include "server/picture/ranked_rows.h"

#include <assert.h>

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
    assert(place < ranking->ranked);
    return ranking->line[ranked->params->inliers_first ? place : ranking->ranked - 1 - place];
}
