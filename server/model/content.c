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

/* NaN is passed over. Several lanes keep each comparison from waiting for the last. */
static void find_range(const double *values, size_t count, double *low, double *high) {
    enum { LANES = 8 };
    double lows[LANES], highs[LANES];
    for (int lane = 0; lane < LANES; lane++)
        lows[lane] = *low = INFINITY, highs[lane] = *high = -INFINITY;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            lows[lane] = min(values[i + lane], lows[lane]),
            highs[lane] = max(values[i + lane], highs[lane]);
    for (int lane = 0; lane < LANES; lane++)
        *low = min(lows[lane], *low), *high = max(highs[lane], *high);
    for (; i < count; i++)
        *low = min(values[i], *low), *high = max(values[i], *high);
}

void content_summarise(Content *content) {
    const Lines *lines = &content->lines;
    Summary *summary = &content->summary;
    Box box;
    double first, last;
    find_range(lines->x, lines->point_count, &box.x0, &box.x1);
    find_range(lines->y, lines->point_count, &box.y0, &box.y1);
    find_range(lines->time, lines->time ? lines->point_count : 0, &first, &last);
    summary->line_count = lines->count;
    summary->point_count = lines->point_count;
    summary->bounds = lines->count ? box : (Box){0};
    summary->first_time = first <= last ? first : 0;
    summary->last_time = first <= last ? last : 0;
    summary->attribute_count = content->attributes.names.count;
}
