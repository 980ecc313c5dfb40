#include "server/datasets/ids.h"

#include "server/cache/prerequisite.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* Open addressing, at most half full. A slot holds its line plus one. */
typedef struct {
    size_t mask;
    uint32_t slots[];
} IdIndex;

/* The slot that holds the id, or the empty one where it belongs. */
static size_t slot_of(const IdIndex *index, const Names *ids, const char *id) {
    /* The address differs between runs, so an upload cannot hold ids that are known to collide. */
    size_t slot = XXH3_64bits_withSeed(id, strlen(id), (uintptr_t)index) & index->mask;
    while (index->slots[slot] && strcmp(names_at(ids, index->slots[slot] - 1), id) != 0)
        slot = (slot + 1) & index->mask;
    return slot;
}

static size_t slot_count(const Names *ids) {
    size_t slots = 2;
    while (slots < 2 * (size_t)ids->count)
        slots *= 2;
    return slots;
}

static void *index_ids(void *argument, size_t *bytes, Error *error) {
    const Names *ids = argument;
    size_t slots = slot_count(ids);
    *bytes = sizeof(IdIndex) + slots * sizeof(uint32_t);
    IdIndex *index = calloc(1, *bytes);
    if (!index) {
        error_memory(error);
        return NULL;
    }
    index->mask = slots - 1;
    for (uint32_t line = 0; line < ids->count; line++)
        index->slots[slot_of(index, ids, names_at(ids, line))] = line + 1;
    return index;
}

bool dataset_find_line(const Dataset *dataset, const char *id, uint32_t *line, Job *job,
                       Error *error) {
    const Names *ids = &dataset->content.ids;
    MemoRequest request = {"ids", "", 0, index_ids, (void *)ids, free};
    CacheHandle *handle;
    const IdIndex *index =
        prerequisite_acquire(dataset_loaded(dataset)->derived, &request,
                             slot_count(ids) * sizeof(uint32_t), &handle, job, error);
    if (!index)
        return false;
    uint32_t found = index->slots[slot_of(index, ids, id)];
    cache_release(handle);
    if (!found)
        return error_set(error, ERROR_NOT_FOUND,
                         "No line has the id \"%.200s\". The ranking lists every id.", id);
    *line = found - 1;
    return true;
}
