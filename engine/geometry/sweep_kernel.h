/* Tests a sweep's leaves against the open pixels, and takes the runs of those that pass. */
#ifndef ENGINE_GEOMETRY_SWEEP_KERNEL_H
#define ENGINE_GEOMETRY_SWEEP_KERNEL_H

#include "engine/geometry/entry.h"
#include "engine/geometry/index_kernel.h"
#include "engine/geometry/sweep_state.h"

/* Adds the walk's leaves to the sweep while it has room. False at the end. */
KERNEL bool list_leaves(IndexWalk *walk, int copy, Sweep *sweep) {
    SortList *leaves = &sweep->leaves;
    const uint8_t *first_round = sweep->rounds->first_of_leaf;
    size_t count = leaves->count, room = leaves->capacity;
    const Outlook outlook = outlook_of(sweep->window, copy);
    for (uint32_t leaf;
         count < room && walk_to_leaf(walk, sweep->window->scene, &outlook, &leaf);) {
        leaves->items[count] = entry_with_tag(entry_of(leaf, copy), first_round[leaf]);
        count += first_round[leaf] != ROUND_NEVER;
        sweep->due[first_round[leaf]]++;
    }
    leaves->count = count;
    return count == room;
}

/* Appends a leaf's runs of the rounds from `first` to `last`, and returns its next round. */
KERNEL INLINE uint8_t take_runs(const Sweep *sweep, uint64_t entry, const Outlook *outlook,
                                int last, SortList *entries) {
    const Index *index = &sweep->window->scene->index;
    const uint32_t number = entry_run(entry), query = index_cells(index, number, outlook->query);
    const IndexLeaf *leaf = &index->leaves[number];
    const uint8_t *rounds = sweep->rounds->of_run[number];
    int32_t wide[INDEX_LEAF];
    for (int i = 0; i < INDEX_LEAF; i++)
        wide[i] = rounds[i];
    uint32_t due = 0;
    for (int i = 0; i < INDEX_LEAF; i += LANES) {
        Ints round = ints_load(wide + i);
        Mask left =
            leaf_overlaps(leaf, i, query) & ints_less(ints_of(sweep->next_round - 1), round);
        Mask later = ints_less(ints_of(last), round);
        due |= mask_bits(left & mask_not(later)) << i;
        ints_store(wide + i, ints_select(left & later, round, ints_of(ROUND_NEVER)));
    }
    for (; due; due &= due - 1) {
        int i = __builtin_ctz(due);
        entries->items[entries->count++] =
            entry_with_tag(entry_of(leaf->ids[i], entry_copy(entry)), leaf->labels[i]);
    }
    int32_t next = ROUND_NEVER;
    for (int i = 0; i < INDEX_LEAF; i++)
        next = min(wide[i], next);
    return (uint8_t)next;
}

KERNEL INLINE void prefetch_bytes(const void *start, size_t size) {
#pragma GCC unroll 6
    for (size_t i = 0; i < size; i += 64)
        __builtin_prefetch((const char *)start + i);
}

/* Each step is a pass of its own over the leaves that are due, so that it can fetch ahead. */
KERNEL bool sweep_leaves(Sweep *sweep, int last, const OpenPixels *open, SortList *entries) {
    enum { AHEAD = 6 };
    const Window *window = sweep->window;
    const Scene *scene = window->scene;
    Outlook outlooks[2 * ENTRY_MAX_COPY + 1], *of_copy = outlooks + ENTRY_MAX_COPY;
    for (int copy = window->first_copy; copy <= window->last_copy; copy++)
        of_copy[copy] = outlook_of(window, copy);
    uint64_t *leaves = sweep->leaves.items, *due = sweep->leaves.spare;
    size_t kept = 0, due_count = 0, passed = 0;
    for (size_t i = 0, count = sweep->waiting; i < count; i++) {
        uint64_t entry = leaves[i];
        leaves[kept] = due[due_count] = entry;
        kept += (int)entry_tag(entry) > last;
        due_count += (int)entry_tag(entry) <= last;
    }
    while (sweep->unseen < sweep->leaves.count && (int)entry_tag(leaves[sweep->unseen]) <= last)
        due[due_count++] = leaves[sweep->unseen++];
    for (size_t i = 0; i < due_count; i++) {
        uint64_t entry = due[passed] = due[i];
        prefetch_bytes(&scene->tubes[entry_run(due[min(i + AHEAD, due_count - 1)])], sizeof(Tube));
        passed +=
            tube_meets_open(&scene->tubes[entry_run(entry)], &of_copy[entry_copy(entry)], open);
    }
    for (size_t i = 0; i < passed; i++) {
        uint32_t ahead = entry_run(due[min(i + AHEAD, passed - 1)]);
        prefetch_bytes(&scene->index.leaves[ahead], sizeof(IndexLeaf));
        __builtin_prefetch(sweep->rounds->of_run[ahead]);
        if (entries->count + INDEX_LEAF > entries->capacity &&
            !sort_list_reserve(entries, INDEX_LEAF))
            return false;
        uint8_t next = take_runs(sweep, due[i], &of_copy[entry_copy(due[i])], last, entries);
        leaves[kept] = entry_with_tag(due[i], next);
        kept += next != ROUND_NEVER;
        sweep->due[next]++;
    }
    sweep->waiting = kept;
    return true;
}

#endif
