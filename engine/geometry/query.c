#include "engine/geometry/query.h"

#include "engine/geometry/kernels.h"

#include <assert.h>

size_t query_next(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room) {
    assert(room >= INDEX_LEAF);
    return geometry_kernels()->walk(walk, ids, labels, room);
}

IndexBox query_box(const Window *window, int copy) {
    Box box = window->box;
    /* The shift rounds, by less than this. */
    double slack = copy ? 1e-11 : 0;
    box.x0 -= 360.0 * copy + slack;
    box.x1 -= 360.0 * copy - slack;
    return runs_index_box(window->scene, box);
}

void query_start(const Window *window, int copy, IndexWalk *walk) {
    index_start(walk, &window->scene->index, query_box(window, copy));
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

bool query_gather(const Window *window, SortList *entries) {
    entries->count = 0;
    for (int copy = window->first_copy; copy <= window->last_copy; copy++) {
        IndexWalk walk;
        uint32_t runs[512], lines[512];
        query_start(window, copy, &walk);
        for (size_t count; (count = query_next(&walk, runs, lines, sizeof runs / sizeof *runs));) {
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
