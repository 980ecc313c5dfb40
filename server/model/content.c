#include "server/model/content.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool names_copy(const Names *names, const uint32_t *indices, uint32_t count, Names *copy,
                Error *error) {
    *copy = (Names){0};
    if (count == 0)
        return true;
    if (!array_resize(&copy->offset, (size_t)count + 1, sizeof *copy->offset, error))
        return false;
    copy->offset[0] = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *offset = names->offset + (indices ? indices[i] : i);
        copy->offset[i + 1] = copy->offset[i] + offset[1] - offset[0];
    }
    if (!array_resize(&copy->text, copy->offset[count], 1, error))
        return false;
    for (uint32_t i = 0; i < count; i++)
        memcpy(copy->text + copy->offset[i], names_at(names, indices ? indices[i] : i),
               copy->offset[i + 1] - copy->offset[i]);
    copy->count = count;
    return true;
}

void content_clear(Content *content) {
    free(content->summary.report);
    lines_clear(&content->lines);
    free(content->ids.offset);
    free(content->ids.text);
    free(content->groups.offset);
    free(content->groups.text);
    free(content->group_of_line);
    free(content->attributes.names.offset);
    free(content->attributes.names.text);
    free(content->attributes.type);
    free(content->attributes.values);
    free(content->attributes.texts.offset);
    free(content->attributes.texts.text);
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

const double *content_times(const Content *content) {
    if (content->lines.time)
        return content->lines.time;
    return summary_time_range(&content->summary).kind ? content->lines.x : NULL;
}

TimeRange summary_time_range(const Summary *summary) {
    if (summary->times || !(summary->x_is_time || summary->kind == KIND_SERIES))
        return (TimeRange){summary->times, summary->first_time, summary->last_time};
    return (TimeRange){summary->x_is_time ? TIMES_UNIX : TIMES_COUNTED, summary->bounds.x0,
                       summary->bounds.x1};
}

void content_summarise(Content *content) {
    const Lines *lines = &content->lines;
    Summary *summary = &content->summary;
    Box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    double first = INFINITY, last = -INFINITY;
    for (uint32_t i = 0; i < lines->point_count; i++) {
        double x = lines->x[i], y = lines->y[i];
        box = (Box){min(x, box.x0), min(y, box.y0), max(x, box.x1), max(y, box.y1)};
    }
    for (uint32_t i = 0; lines->time && i < lines->point_count; i++)
        first = min(lines->time[i], first), last = max(lines->time[i], last);
    summary->line_count = lines->count;
    summary->point_count = lines->point_count;
    summary->bounds = lines->count ? box : (Box){0};
    summary->first_time = first <= last ? first : 0;
    summary->last_time = first <= last ? last : 0;
    summary->attribute_count = content->attributes.names.count;
}
