/* One version of some lines in memory, indexed and ranked. All the names under which they were
 * uploaded share it, each through a Dataset. */
#ifndef SERVER_DATASETS_LOADED_H
#define SERVER_DATASETS_LOADED_H

#include "server/cache/cache.h"
#include "server/store/store.h"

/* A Ranking's score, rank, line and number of neighbours. */
enum { LOADED_RANKING_BYTES_PER_LINE = sizeof(double) + 3 * sizeof(uint32_t) };

/* Where derived values are kept. A replica's store changes, so it is asked for each time. */
typedef struct {
    Store *(*retain)(void *context); /* NULL with no store */
    void *context;
    Cache *datasets; /* where its subsets are kept too, or NULL */
} StoreProvider;

typedef struct {
    char version[STORE_VERSION_SIZE];
    Content content;
    Scene *scene;
    bool times_rise;  /* from selection_times_rise */
    Ranking *ranking; /* NULL with no store: it is then derived when it is needed */
    bool ranked_here; /* rather than loaded */
    Cache *derived;
    StoreProvider provider;
} LoadedLines;

/* Indexes the lines. It takes what `content` owns, on failure too. */
LoadedLines *loaded_create(const char *version, Content *content, StoreProvider provider, Job *job,
                           Error *error);
void loaded_destroy(void *loaded);

/* Loads their ranking from the provider's store, or else computes it. */
bool loaded_find_ranking(LoadedLines *loaded, Job *job, Error *error);

/* The most memory that it takes, with all that may be derived from it. */
size_t loaded_bytes(const LoadedLines *loaded);

/* About what loaded_bytes will be, and the most that loading takes: from the lines, or before they
 * are read. */
size_t loaded_bytes_of(const Content *content);
size_t loaded_estimate(const Summary *summary);

/* Counts towards loaded_rankings_computed. */
Ranking *loaded_rank(const Scene *scene, const RankingGrid *grid, Job *job, Error *error);

/* How many rankings this process has computed. */
uint64_t loaded_rankings_computed(void);

#endif
