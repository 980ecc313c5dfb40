#include "engine/geometry/query.h"

#include "engine/geometry/kernels.h"
#include "engine/geometry/sweep.h"

#include <assert.h>

size_t query_next_boxes(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room) {
    assert(room >= INDEX_LEAF);
    return geometry_kernels()->walk(walk, NULL, 0, ids, labels, room);
}

void query_start(Query *query, const Window *window, int copy) {
    query->window = window;
    query->copy = copy;
    index_start(&query->walk, &window->scene->index, window_index_box(window, copy));
}

size_t query_next(Query *query, uint32_t *runs, uint32_t *lines, size_t room) {
    assert(room >= INDEX_LEAF);
    return geometry_kernels()->walk(&query->walk,
                                    query->window->scene->tubes ? query->window : NULL, query->copy,
                                    runs, lines, room);
}

static size_t drop_hidden(const Trim *trims, uint32_t *runs, uint32_t *lines, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        Trim trim = trims[runs[i]];
        runs[kept] = runs[i];
        lines[kept] = lines[i];
        kept += trim.first <= trim.last;
    }
    return kept;
}

/* A sweep never looks at the leaves that a mask hides. */
static bool gather_shown(const Window *window, SortList *entries) {
    Sweep sweep;
    bool done = sweep_start(&sweep, window, window->scene->sample) &&
                sweep_gather(&sweep, ROUND_LAST, NULL, entries);
    sweep_clear(&sweep);
    return done;
}

bool query_gather(const Window *window, SortList *entries) {
    if (window->scene->trims && window->scene->sample)
        return gather_shown(window, entries);
    entries->count = 0;
    for (int copy = window->first_copy; copy <= window->last_copy; copy++) {
        Query query;
        uint32_t runs[512], lines[512];
        query_start(&query, window, copy);
        for (size_t count; (count = query_next(&query, runs, lines, sizeof runs / sizeof *runs));) {
            if (window->scene->trims)
                count = drop_hidden(window->scene->trims, runs, lines, count);
            if (!sort_list_reserve(entries, count))
                return false;
            uint64_t *next = entries->items + entries->count;
            for (size_t i = 0; i < count; i++)
                next[i] = entry_with_tag(entry_of(runs[i], copy), lines[i]);
            entries->count += count;
        }
    }
    sort_list_sort(entries, ENTRY_COPY_BITS, window->scene->run_count - 1);
    return true;
}
