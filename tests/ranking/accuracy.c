#include "tests/ranking/accuracy.h"

#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double value;
    uint32_t pixels;
    size_t index;
} Item;

static int compare_items(const void *first, const void *second) {
    const Item *a = first, *b = second;
    double difference = a->value - b->value;
    if (difference == 0)
        difference = (double)a->pixels - b->pixels;
    if (difference == 0)
        difference = (double)a->index - (double)b->index;
    return (difference > 0) - (difference < 0);
}

/* Sorts the items, and returns each one's rank less the mean rank, by index. */
static double *centred_ranks(Item *items, size_t count) {
    double *ranks = support_alloc(count, sizeof *ranks);
    qsort(items, count, sizeof *items, compare_items);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && items[end].value == items[start].value)
            end++;
        for (size_t i = start; i < end; i++)
            ranks[items[i].index] = ((double)(start + end) - (double)count) / 2;
    }
    return ranks;
}

static double spearman(Item *first, Item *second, size_t count) {
    double *a = centred_ranks(first, count), *b = centred_ranks(second, count);
    double ab = 0, aa = 0, bb = 0;
    for (size_t i = 0; i < count; i++) {
        ab += a[i] * b[i];
        aa += a[i] * a[i];
        bb += b[i] * b[i];
    }
    free(a);
    free(b);
    return ab / sqrt(aa * bb);
}

static double top_overlap(const Item *first, const Item *second, size_t count) {
    size_t top = (count + 19) / 20, shared = 0;
    bool *in_first = support_alloc(count, sizeof *in_first);
    for (size_t i = count - top; i < count; i++)
        in_first[first[i].index] = true;
    for (size_t i = count - top; i < count; i++)
        shared += in_first[second[i].index];
    free(in_first);
    return (double)shared / (double)top;
}

Accuracy accuracy_of(const Ranking *ranking, const Literal *literal, const uint32_t *subjects,
                     size_t count) {
    Item *fast = support_alloc(3 * count, sizeof(Item)), *exact = fast + count;
    Item *misses = exact + count;
    Accuracy accuracy = {0};
    for (size_t i = 0; i < count; i++) {
        size_t line = subjects ? subjects[i] : i;
        double wanted = literal[i].neighbors;
        fast[i] = (Item){ranking->outlierness[line], literal[i].pixels, i};
        exact[i] = (Item){literal[i].outlierness, literal[i].pixels, i};
        misses[i].value = fabs(ranking->neighbors[line] - wanted) / fmax(wanted, 1);
        accuracy.score_error += fabs(fast[i].value - exact[i].value) / (double)count;
    }
    accuracy.spearman = spearman(fast, exact, count);
    accuracy.top = top_overlap(fast, exact, count);
    qsort(misses, count, sizeof *misses, compare_items);
    accuracy.neighbors_error = misses[count / 2].value;
    free(fast);
    return accuracy;
}

uint32_t *accuracy_subjects(uint32_t line_count, uint32_t count) {
    uint32_t *subjects = support_alloc(count, sizeof *subjects), found = 0;
    uint64_t random = 200;
    for (uint32_t line = 0; found < count; line++) /* Knuth's selection sampling */
        if (support_random(&random) * (line_count - line) < count - found)
            subjects[found++] = line;
    return subjects;
}
