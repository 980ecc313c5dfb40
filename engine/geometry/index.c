/* Boxes are packed along a Z curve. The curve runs over the quantiles of their centres, not over
 * the centres themselves, so a few far points do not crowd the rest into one cell. */
#include "engine/geometry/index.h"

#include "engine/base/minmax.h"
#include "engine/base/sort.h"

#include <math.h>
#include <stdlib.h>

enum { AXIS_BITS = 11, QUANTILES = 1 << AXIS_BITS, TASK_BOXES = 1 << 14 };

typedef struct {
    Index *index;
    const IndexItem *items;
    uint32_t count;
    float quantiles[2][QUANTILES];
    SortList order;
} Builder;

static float centre(const IndexBox *box, int axis) {
    float middle = axis ? box->y0 / 2 + box->y1 / 2 : box->x0 / 2 + box->x1 / 2;
    return isnan(middle) ? 0 : middle;
}

static int compare_floats(const void *a, const void *b) {
    float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

static void find_quantiles(Builder *builder, int axis) {
    float *quantiles = builder->quantiles[axis];
    /* A golden-ratio sequence, as an even stride could fall in step with the lines' lengths. */
    for (uint32_t i = 0; i < QUANTILES; i++) {
        uint64_t phase = (uint32_t)(i * 0x9e3779b9U);
        quantiles[i] = centre(&builder->items[phase * builder->count >> 32].box, axis);
    }
    qsort(quantiles, QUANTILES, sizeof *quantiles, compare_floats);
}

static bool place_on_curve(void *argument, size_t task, int slot) {
    (void)slot;
    Builder *builder = argument;
    for (size_t i = task * TASK_BOXES; i < builder->count && i < (task + 1) * TASK_BOXES; i++) {
        float x = centre(&builder->items[i].box, 0), y = centre(&builder->items[i].box, 1);
        uint64_t column = 0, row = 0, key = 0;
        for (uint64_t step = QUANTILES / 2; step; step /= 2) {
            uint64_t right = x >= builder->quantiles[0][column + step];
            uint64_t above = y >= builder->quantiles[1][row + step];
            column += right * step;
            row += above * step;
            key = key << 2 | above << 1 | right;
        }
        builder->order.items[i] = key << 32 | i;
    }
    return true;
}

static void put(IndexNode *nodes, size_t place, IndexBox box) {
    IndexNode *node = &nodes[place / INDEX_FANOUT];
    size_t i = place % INDEX_FANOUT;
    node->x0[i] = box.x0;
    node->y0[i] = box.y0;
    node->x1[i] = box.x1;
    node->y1[i] = box.y1;
}

static bool fill_leaves(void *argument, size_t task, int slot) {
    (void)slot;
    Builder *builder = argument;
    for (size_t i = task * TASK_BOXES; i < builder->count && i < (task + 1) * TASK_BOXES; i++) {
        uint32_t id = (uint32_t)builder->order.items[i];
        builder->index->ids[i] = id;
        builder->index->labels[i] = builder->items[id].label;
        put(builder->index->levels[0], i, builder->items[id].box);
    }
    return true;
}

static IndexBox cover(const IndexNode *node) {
    IndexBox all = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (int i = 0; i < INDEX_FANOUT; i++) {
        all.x0 = min(node->x0[i], all.x0);
        all.y0 = min(node->y0[i], all.y0);
        all.x1 = max(node->x1[i], all.x1);
        all.y1 = max(node->y1[i], all.y1);
    }
    return all;
}

static size_t nodes_for(size_t places) {
    return places ? (places + INDEX_FANOUT - 1) / INDEX_FANOUT : 1;
}

static bool add_level(Index *index, size_t places) {
    size_t count = nodes_for(places);
    IndexNode *nodes = aligned_alloc(64, count * sizeof *nodes);
    if (!nodes)
        return false;
    for (size_t place = places; place < count * INDEX_FANOUT; place++)
        put(nodes, place, (IndexBox){NAN, NAN, NAN, NAN});
    index->levels[index->level_count++] = nodes;
    index->bytes += count * sizeof *nodes;
    return true;
}

static bool build_leaves(Builder *builder, Job *job, Error *error) {
    size_t tasks = ((size_t)builder->count + TASK_BOXES - 1) / TASK_BOXES;
    if (!sort_list_reserve(&builder->order, builder->count))
        return error_memory(error);
    builder->order.count = builder->count;
    for (int axis = 0; axis < 2 && builder->count; axis++)
        find_quantiles(builder, axis);
    if (!job_run(job, "index", tasks, place_on_curve, builder, error))
        return false;
    sort_list_sort(&builder->order, 32, QUANTILES * QUANTILES - 1);
    return job_run(job, "index", tasks, fill_leaves, builder, error);
}

bool index_build(Index *index, const IndexItem *items, uint32_t count, Job *job, Error *error) {
    *index = (Index){.bytes = 2 * sizeof(uint32_t) * count};
    index->ids = calloc(nodes_for(count) * INDEX_FANOUT, sizeof *index->ids);
    index->labels = calloc(nodes_for(count) * INDEX_FANOUT, sizeof *index->labels);
    if (!index->ids || !index->labels || !add_level(index, count))
        return error_memory(error);
    Builder builder = {.index = index, .items = items, .count = count};
    bool built = build_leaves(&builder, job, error);
    sort_list_clear(&builder.order);
    for (size_t places = nodes_for(count); built && places > 1; places = nodes_for(places)) {
        if (!add_level(index, places))
            return error_memory(error);
        IndexNode **top = &index->levels[index->level_count - 1];
        for (size_t place = 0; place < places; place++)
            put(top[0], place, cover(&top[-1][place]));
    }
    return built;
}

void index_clear(Index *index) {
    for (int level = 0; level < index->level_count; level++)
        free(index->levels[level]);
    free(index->ids);
    free(index->labels);
    *index = (Index){0};
}

IndexBox index_bounds(const Index *index) {
    return cover(index->levels[index->level_count - 1]);
}

void index_start(IndexWalk *walk, const Index *index, IndexBox query) {
    /* The walk starts above the root, in a node whose only child is the root. */
    *walk = (IndexWalk){.index = index, .query = query, .level = index->level_count};
    walk->pending[walk->level] = 1;
}
