/* A file, read and scored as the daemon would, and the groups that the tests come in. */
#ifndef TESTS_ANOMALY_SCORED_H
#define TESTS_ANOMALY_SCORED_H

#include "server/datasets/dataset.h"
#include "server/lists/sentence.h"
#include "server/read/read.h"
#include "tests/support/support.h"

typedef struct {
    const Dataset *dataset;
    const Content *content;
    const Anomalies *anomalies;
    CacheHandle *handle;
} Scored;

/* Three threads, which these start and stop for a group of tests. */
extern Pool *scored_pool;
int scored_start(void **state);
int scored_stop(void **state);

/* Clears `file`. With a box, it is scored within that. */
Scored scored_read(Bytes file, ReadOptions options, const Box *box);
void scored_clear(Scored *scored);

Oddity scored_line(const Scored *scored, const char *id);
uint32_t scored_flagged(const Scored *scored);

/* How many lines have a higher score than this one. */
uint32_t scored_above(const Scored *scored, uint32_t line);

/* Whether its stretch overlaps this one, and is no longer than twice it and a tenth of the line. */
bool scored_is_located(const Oddity *oddity, double from, double to);

/* Each runs a group, and returns how many of its tests failed. */
int test_detection(void);

int test_parts(void);
int test_real_data(void);
int test_sample(void);
int test_sentences(void);

#endif
