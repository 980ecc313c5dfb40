/* The part of a dataset that all its names share. */
#ifndef SERVER_DATASETS_BODY_H
#define SERVER_DATASETS_BODY_H

#include "server/datasets/dataset.h"

enum { BODY_RANKING_BYTES_PER_LINE = 20 };

/* Where derived values are kept. A replica's store changes, so it is asked for each time. */
typedef struct {
    Store *(*retain)(void *context); /* NULL with no store */
    void *context;
} Shelf;

typedef struct {
    char version[STORE_VERSION_SIZE];
    Content content;
    Scene *scene;
    Ranking *ranking;
    bool ranked_here; /* rather than loaded */
    Cache *derived;
    Shelf shelf;
} Body;

/* Indexes the lines, and loads their ranking from the shelf or else computes it. It takes what
 * `content` owns, on failure too. */
Body *body_create(const char *version, Content *content, Shelf shelf, Job *job, Error *error);
void body_destroy(void *body);

/* The most memory that it takes, with all that may be derived from it. */
size_t body_bytes(const Body *body);

/* About what body_bytes will be. */
size_t body_estimate(const Summary *summary);

/* Counts towards dataset_rankings_computed. */
Ranking *body_rank(const Scene *scene, const RankingGrid *grid, Job *job, Error *error);

/* A dataset of a body that `handle` keeps alive, under the record's name. It takes both, on failure
 * too. With neither, it takes the body itself. */
const Dataset *body_lend(const Body *body, CacheHandle *handle, const Record *record, Error *error);
const Body *body_of(const Dataset *dataset);

/* Whether `box` is NULL or the dataset's own ranking window. */
bool body_is_home(const Dataset *dataset, const Box *box);

#endif
