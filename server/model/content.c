#include "server/model/content.h"

#include <stdlib.h>

void content_clear(Content *content) {
    free(content->summary.report);
    free(content->lines.first_part);
    free(content->lines.first_point);
    free(content->lines.x);
    free(content->lines.y);
    free(content->ids.offset);
    free(content->ids.text);
    free(content->groups.offset);
    free(content->groups.text);
    free(content->group_of_line);
    *content = (Content){0};
}

const char *summary_kind_name(Kind kind) {
    static const char *const names[] = {"geographic", "series", "plane"};
    return names[kind];
}

Projection summary_projection(const Summary *summary) {
    if (summary->kind == KIND_GEOGRAPHIC)
        return PROJECTION_MERCATOR;
    return summary->y_is_log ? PROJECTION_LOG_Y : PROJECTION_LINEAR;
}

RankingGrid summary_grid(const Summary *summary) {
    return (RankingGrid){view_of_box(summary_projection(summary), summary->view,
                                     summary->grid_width, summary->grid_height),
                         summary->radius};
}
