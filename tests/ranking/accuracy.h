/* How closely a ranking follows the yardstick. */
#ifndef TESTS_RANKING_ACCURACY_H
#define TESTS_RANKING_ACCURACY_H

#include "tests/ranking/literal.h"

typedef struct {
    double spearman; /* equal scores share their mean rank */
    double top;      /* the share of the yardstick's top 5% of outliers that are in the other's */
    double score_error;     /* the mean absolute difference */
    double neighbors_error; /* the median relative difference */
} Accuracy;

/* `literal` holds the scores of `subjects`, which are in rising order; NULL for all lines. */
Accuracy accuracy_of(const Ranking *ranking, const Literal *literal, const uint32_t *subjects,
                     size_t count);

/* A fixed random choice of `count` of the lines, in rising order. The caller frees it. */
uint32_t *accuracy_subjects(uint32_t line_count, uint32_t count);

#endif
