#include "engine/geometry/indexing.h"

#include "engine/base/minmax.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/likeness.h"
#include "engine/geometry/rounds.h"

enum { TASK_LEAVES = 8 * INDEX_FANOUT };

typedef struct {
    Scene *scene;
    const Likeness *order;
} Indexer;

size_t indexing_tube_count(size_t runs) {
    size_t leaves = runs / INDEX_LEAF + 1;
    return leaves + leaves / INDEX_FANOUT + 1;
}

/* Makes a leaf's tube, and widens the boxes of its node, whose tube is made with its last leaf. */
static void add_tube(Scene *scene, uint32_t leaf, const TubeBounds *bounds, IndexBox *of_node) {
    IndexBox boxes[RUN_POINTS];
    for (int i = 0; i < RUN_POINTS; i++) {
        boxes[i] = runs_index_box(
            scene, (Box){bounds->x0[i], bounds->y0[i], bounds->x1[i], bounds->y1[i]});
        of_node[i] = leaf % INDEX_FANOUT ? index_join(boxes[i], of_node[i]) : boxes[i];
    }
    scene->tubes[leaf] = tube_of_boxes(boxes);
    if ((leaf + 1) % INDEX_FANOUT == 0 || leaf + 1 == scene->index.leaf_count)
        scene->tubes[scene->index.leaf_count + leaf / INDEX_FANOUT] = tube_of_boxes(of_node);
}

static void fill_leaf(Scene *scene, uint32_t leaf, const Likeness *order, IndexBox *of_node) {
    const Likeness *runs = order + (size_t)leaf * INDEX_LEAF;
    int size = index_leaf_size(&scene->index, leaf);
    Box boxes[INDEX_LEAF];
    const bool has_tubes = scene->tubes;
    if (has_tubes) {
        TubeBounds bounds;
        geometry_kernels()->bound(scene, runs, size,
                                  (size_t)(order + scene->run_count - runs - size), boxes, &bounds);
        add_tube(scene, leaf, &bounds, of_node);
    }
    IndexItem items[INDEX_LEAF];
    for (int i = 0; i < size; i++)
        items[i] = (IndexItem){has_tubes ? runs_index_box(scene, boxes[i]) : runs[i].box,
                               runs[i].run, runs[i].line};
    index_fill_leaf(&scene->index, leaf, items);
}

static bool fill_leaves(void *argument, size_t task, int slot) {
    (void)slot;
    const Indexer *indexer = argument;
    IndexBox of_node[RUN_POINTS] = {0};
    size_t end = min((task + 1) * TASK_LEAVES, indexer->scene->index.leaf_count);
    for (size_t leaf = task * TASK_LEAVES; leaf < end; leaf++)
        fill_leaf(indexer->scene, (uint32_t)leaf, indexer->order, of_node);
    return true;
}

static bool build(Scene *scene, Job *job, Error *error) {
    Likeness *order = likeness_order(scene, job, error);
    size_t tasks = ((size_t)scene->index.leaf_count + TASK_LEAVES - 1) / TASK_LEAVES;
    bool done = order && job_run(job, "index", tasks, fill_leaves, &(Indexer){scene, order}, error);
    aligned_destroy(order);
    return done;
}

SceneArray indexing_array(const Scene *scene, int number) {
    _Static_assert(SCENE_ARRAYS == 2, "the leaves and the tubes");
    return number == 0
               ? (SceneArray){scene->index.leaves, scene->index.leaf_count * sizeof(IndexLeaf)}
               : (SceneArray){scene->tubes, indexing_tube_count(scene->run_count) * sizeof(Tube)};
}

/* Gives a leaf that was read its box, and says whether it names only runs and lines that exist. */
static bool restore_leaf(Scene *scene, uint32_t number) {
    const IndexLeaf *leaf = &scene->index.leaves[number];
    index_set_leaf_box(&scene->index, number, scene->tubes[number].bounds);
    uint32_t last_run = 0, last_line = 0;
    for (int i = 0; i < INDEX_LEAF; i++) {
        last_run = max(leaf->ids[i], last_run);
        last_line = max(leaf->labels[i], last_line);
    }
    return last_run < scene->run_count && last_line < scene->line_count;
}

static bool restore(Scene *scene, const SceneSource *source, Job *job) {
    double started = clock_seconds();
    bool done = true;
    for (int number = 0; done && number < SCENE_ARRAYS; number++)
        done = source->read(source->context, number, indexing_array(scene, number));
    for (uint32_t leaf = 0; done && leaf < scene->index.leaf_count; leaf++)
        done = restore_leaf(scene, leaf);
    job_record(job, "index", started);
    return done;
}

bool indexing_make(Scene *scene, const SceneSource *source, Job *job, Error *error) {
    if (!index_allocate(&scene->index, scene->run_count) ||
        (scene->line_count > ROUNDS_FEW_LINES &&
         !(scene->tubes = aligned_create(indexing_tube_count(scene->run_count), sizeof(Tube)))))
        return error_memory(error);
    if (!(source && scene->tubes && restore(scene, source, job)) && !build(scene, job, error))
        return false;
    index_finish(&scene->index);
    return true;
}
