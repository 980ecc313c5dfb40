#include "engine/geometry/rounds.h"

#include "engine/base/minmax.h"
#include "engine/base/random.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    TASK_LEAVES = 1024,
    LEAST_FIRST_ROUND = 2048, /* lines */
};

typedef struct {
    const Scene *scene;
    const uint8_t *of_line; /* or NULL for a sample */
    Rounds *rounds;
} Dealer;

/* A hash, as any regular sequence would fall in step with some timetable. */
static uint8_t round_in_sample(uint32_t line, int halvings) {
    uint64_t seed = line;
    return (uint8_t)max(halvings - __builtin_clzll(random_next(&seed) | 1), 0);
}

static void deal_sample(const Scene *scene, const IndexLeaf *leaf, int halvings, uint8_t *dealt) {
    for (int i = 0; i < INDEX_LEAF; i++)
        dealt[i] = round_in_sample(leaf->labels[i], halvings);
    const Trim *trims = scene->trims;
    if (!trims)
        return;
#pragma GCC unroll 8
    for (int i = 0; i < INDEX_LEAF; i++) {
        Trim trim = trims[leaf->ids[i]];
        dealt[i] |= (uint8_t)((trim.last - trim.first) >> 8); /* ROUND_NEVER, with no branch */
    }
}

static void deal_lines(const Dealer *dealer, uint32_t number, uint8_t *dealt) {
    const uint32_t *labels = dealer->scene->index.leaves[number].labels;
    const uint8_t *of_line = dealer->of_line, *in_sample = dealer->scene->sample->of_run[number];
#pragma GCC unroll 32
    for (int i = 0; i < INDEX_LEAF; i++)
        dealt[i] = of_line[labels[i]];
    for (int i = 0; i < INDEX_LEAF; i++)
        dealt[i] |= in_sample[i] == ROUND_NEVER ? ROUND_NEVER : 0;
}

static void deal_leaf(const Dealer *dealer, uint32_t number) {
    const Scene *scene = dealer->scene;
    uint8_t dealt[INDEX_LEAF], first = ROUND_NEVER;
    if (dealer->of_line)
        deal_lines(dealer, number, dealt);
    else
        deal_sample(scene, &scene->index.leaves[number], dealer->rounds->halvings, dealt);
    for (int i = index_leaf_size(&scene->index, number); i < INDEX_LEAF; i++)
        dealt[i] = ROUND_NEVER;
    for (int i = 0; i < INDEX_LEAF; i++)
        first = dealt[i] < first ? dealt[i] : first;
    memcpy(dealer->rounds->of_run[number], dealt, sizeof dealt);
    dealer->rounds->first_of_leaf[number] = first;
}

static bool deal_leaves(void *argument, size_t task, int slot) {
    (void)slot;
    const Dealer *dealer = argument;
    size_t end = min((task + 1) * TASK_LEAVES, dealer->scene->index.leaf_count);
    for (size_t leaf = task * TASK_LEAVES; leaf < end; leaf++) {
        const uint32_t *ahead = dealer->scene->index.leaves[min(leaf + 8, end - 1)].labels;
        __builtin_prefetch(ahead);
        __builtin_prefetch(ahead + INDEX_LEAF / 2);
        deal_leaf(dealer, (uint32_t)leaf);
    }
    return true;
}

static Rounds *deal(const Scene *scene, const uint8_t *of_line, int halvings, Job *job,
                    Error *error) {
    assert(scene->tubes);
    size_t leaves = scene->index.leaf_count;
    Rounds *rounds = malloc(rounds_bytes(scene->run_count));
    if (!rounds) {
        error_memory(error);
        return NULL;
    }
    rounds->halvings = halvings;
    rounds->first_of_leaf = (uint8_t *)(rounds->of_run + leaves);
    if (job_run(job, "rounds", (leaves + TASK_LEAVES - 1) / TASK_LEAVES, deal_leaves,
                &(Dealer){scene, of_line, rounds}, error))
        return rounds;
    free(rounds);
    return NULL;
}

Rounds *rounds_create(const Scene *scene, const uint8_t *of_line, Job *job, Error *error) {
    return deal(scene, of_line, 0, job, error);
}

Rounds *rounds_of_sample(const Scene *scene, uint32_t shown, Job *job, Error *error) {
    int halvings = shown > ROUNDS_FEW_LINES ? 31 - __builtin_clz(shown / LEAST_FIRST_ROUND) : 0;
    return deal(scene, NULL, halvings, job, error);
}

size_t rounds_bytes(size_t run_count) {
    return sizeof(Rounds) + (run_count / INDEX_LEAF + 1) * (INDEX_LEAF + 1);
}
