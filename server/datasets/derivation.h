/* Each derived value that is stored has a recipe, and all are found the same way: in the dataset's
 * memory, else in the store, else by computing them. A fresh value is decoded from the bytes that
 * get stored, so it cannot differ from one that is loaded later. */
#ifndef SERVER_DATASETS_DERIVATION_H
#define SERVER_DATASETS_DERIVATION_H

#include "engine/drawing/drawing.h"
#include "server/datasets/loaded.h"
#include "server/model/grouping.h"

typedef struct Derivation Derivation;

typedef struct {
    const char *kind;
    /* Fills `bytes` with memory from malloc. */
    bool (*compute)(const Derivation *derivation, Bytes *bytes, Error *error);
    /* May take what `bytes` owns. ERROR_DAMAGED if they are malformed. */
    void *(*decode)(const Derivation *derivation, Bytes *bytes, size_t *size, Error *error);
    void (*destroy)(void *value);
    /* The most that computing it takes. With this the daemon makes it a shared job, and without it
     * the value is computed in line. */
    size_t (*memory)(const Derivation *derivation);
} Recipe;

/* One value to derive: its recipe, its key and its inputs. */
struct Derivation {
    const Recipe *recipe;
    const LoadedLines *loaded;
    const char *options;
    char method[64];
    bool ignore_store; /* what it holds is damaged */
    bool is_passing;   /* it belongs to a filter or to lagging scores, and is not worth storing */
    Job *job;
    /* Each recipe uses its own among these. */
    RankingGrid grid;
    const Box *box;
    const Drawing *drawing;
    double max_delta_e;
    int cluster_count;
    const Grouping *grouping;
};

const void *derivation_acquire(Derivation *derivation, CacheHandle **handle, Error *error);

/* For recipes. The first fails with ERROR_DAMAGED. */
void *derivation_fail_malformed(const Derivation *derivation, Error *error);
void derivation_destroy_ranking(void *ranking);

/* The value of this kind that has no options, if it is in memory. `*handle` is always set. */
const void *derivation_peek(const LoadedLines *loaded, const char *kind, CacheHandle **handle);

#endif
