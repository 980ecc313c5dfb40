/* What a filter leaves of some lines. */
#ifndef SERVER_FILTER_SELECTION_H
#define SERVER_FILTER_SELECTION_H

#include "engine/geometry/excerpt.h"
#include "engine/geometry/scene.h"
#include "server/filter/filter.h"
#include "server/model/content.h"

/* One block from malloc, of selection_bytes. */
typedef struct {
    uint32_t count, points; /* of the lines that are left, and in their ranges */
    bool is_whole;          /* no point is missing */
    double from, to;
    uint8_t *shown; /* by line: 1 or 0 */
    /* By line: from its first point in the range of time to its last, and empty unless it is shown.
     * Where times go backwards, some between those may lie outside that range. */
    PointRange ranges[];
} Selection;

static inline size_t selection_bytes(uint32_t line_count) {
    return sizeof(Selection) + (size_t)line_count * (sizeof(PointRange) + 1);
}

/* What a selection is made from. */
typedef struct {
    const Content *content;
    const Scene *scene;
    bool times_rise; /* from selection_times_rise */
} SelectionSource;

/* Whether every point has a time, and none is before that of the last point of its line. */
bool selection_times_rise(const Content *content);

/* The lines have times if the filter does. */
Selection *selection_create(const SelectionSource *source, const Filter *filter, Job *job,
                            Error *error);

/* About how many steps that takes. It fails as selection_create would for a bad expression. */
bool selection_cost(const SelectionSource *source, const Filter *filter, uint64_t *cost,
                    Error *error);

/* The most memory that it takes. */
size_t selection_work_bytes(const SelectionSource *source, const Filter *filter);

/* Exactly the points that are left. The caller clears `excerpt`, always. */
bool selection_copy(const Content *content, const Selection *selection, Excerpt *excerpt,
                    Error *error);

#endif
