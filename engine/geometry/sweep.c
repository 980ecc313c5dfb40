#include "engine/geometry/sweep.h"

#include "engine/geometry/kernels.h"

#include <assert.h>

bool sweep_start(Sweep *sweep, const Window *window, const Rounds *rounds) {
    enum { BATCH = 1024 };
    *sweep = (Sweep){.window = window, .rounds = rounds};
    SortList *leaves = &sweep->leaves;
    for (int copy = window->first_copy; copy <= window->last_copy; copy++) {
        IndexWalk walk;
        index_start(&walk, &window->scene->index, window_index_box(window, copy));
        do {
            if (!sort_list_reserve(leaves, BATCH))
                return false;
        } while (geometry_kernels()->list_leaves(&walk, copy, sweep));
    }
    sort_list_sort(leaves, 32, ROUND_LAST);
    return true;
}

void sweep_clear(Sweep *sweep) {
    sort_list_clear(&sweep->leaves);
}

int sweep_round_for(const Sweep *sweep, size_t leaves) {
    int round = sweep->next_round;
    for (size_t found = 0; round < ROUND_LAST && (found += sweep->due[round]) < leaves;)
        round++;
    return round;
}

bool sweep_gather(Sweep *sweep, int last, const OpenPixels *open, SortList *entries) {
    const Window *window = sweep->window;
    assert(last >= sweep->next_round && last <= ROUND_LAST);
    assert(!open || (window->width <= OPEN_SIDE && window->height <= OPEN_SIDE));
    entries->count = 0;
    if (!geometry_kernels()->sweep(sweep, last, open, entries))
        return false;
    sweep->next_round = last + 1;
    sort_list_sort(entries, 0, (uint32_t)entry_of(window->scene->run_count - 1, ENTRY_MAX_COPY));
    return true;
}
