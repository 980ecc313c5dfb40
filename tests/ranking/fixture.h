/* Lines for the tests of ranking and clustering, and the groups that those tests come in. */
#ifndef TESTS_RANKING_FIXTURE_H
#define TESTS_RANKING_FIXTURE_H

#include "engine/clusters/clusters.h"
#include "server/read/read.h"
#include "tests/ranking/accuracy.h"
#include "tests/support/support.h"

typedef struct {
    Content content;
    RankingGrid grid;
    size_t room;  /* for lines, parts and points alike */
    Scene *scene; /* made when first needed, after which no line may be added */
} Fixture;

/* An empty plane whose units are pixels. */
Fixture fixture_plane(int width, int height, int radius);
Fixture fixture_sample(const char *name, uint32_t lines, uint32_t points);

/* A file of the corpus, by its name without the endings. Skips the test where it is absent. */
Fixture fixture_corpus(const char *name, const ReadOptions *options);
void fixture_clear(Fixture *fixture);

/* Each adds a line and returns its number. */
uint32_t fixture_add(Fixture *fixture, const Point *points, uint32_t count);
uint32_t fixture_add_segment(Fixture *fixture, double x0, double y0, double x1, double y1);

/* Adds random walks that start in `box`. Some loiter, some have two parts, and some are dots. */
void fixture_scribble(Fixture *fixture, uint64_t seed, uint32_t count, Box box, double step);

const Scene *fixture_scene(Fixture *fixture);

/* Shared by all tests, with three threads. */
extern Pool *fixture_pool;

Ranking *fixture_rank(Fixture *fixture, Pool *pool);
Clusters *fixture_cluster(Fixture *fixture, int count, Pool *pool);

/* The ranking against the yardstick on `count` random lines, or on all when there are no more. */
Accuracy fixture_accuracy(Fixture *fixture, uint32_t count);

/* Each runs a group, and returns how many of its tests failed. */
int test_clusters(void);
int test_corpus(void);
int test_definition(void);
int test_failures(void);
int test_kernels(void);
int test_many_lines(void);
int test_samples(void);

#endif
