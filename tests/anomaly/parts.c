/* The searches that the cues are built on, each against the plain way to do it. */
#include "engine/anomaly/common/nearest.h"
#include "engine/anomaly/common/quantile.h"
#include "engine/anomaly/common/stretch.h"
#include "engine/base/cpu.h"
#include "engine/base/minmax.h"
#include "engine/base/random.h"
#include "tests/anomaly/scored.h"

#include <math.h>
#include <stdlib.h>

enum { TRIALS = 300, MOST = 70 };

static int compare_floats(const void *first, const void *second) {
    float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

/* With ties, both signs and NaNs. */
static int fill(float *values, uint64_t *random) {
    int count = 1 + (int)random_below(random, MOST);
    for (int i = 0; i < count; i++)
        values[i] = random_below(random, 8) ? (float)random_below(random, 40) / 4 - 5 : NAN;
    return count;
}

static void a_quantile_is_that_of_the_sorted_values(void **state) {
    (void)state;
    uint64_t random = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        float values[MOST], sorted[MOST], share = (float)random_below(&random, 11) / 10;
        int count = fill(values, &random), present = 0;
        for (int i = 0; i < count; i++)
            if (!isnan(values[i]))
                sorted[present++] = values[i];
        qsort(sorted, (size_t)present, sizeof *sorted, compare_floats);
        float found = quantile(values, count, share);
        assert_true(present ? found == sorted[(int)(share * (float)(present - 1) + 0.5F)]
                            : isnan(found));
    }
}

static float excess_of(const float *values, int first, int last) {
    float sum = 0;
    for (int i = first; i <= last; i++)
        sum += isnan(values[i]) ? 0 : -values[i] - 1;
    return sum;
}

static void no_stretch_is_stronger_than_the_strongest(void **state) {
    (void)state;
    uint64_t random = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        float values[MOST], best = 0;
        int count = fill(values, &random);
        for (int first = 0; first < count; first++)
            for (int last = first; last < count; last++)
                best = max(best, excess_of(values, first, last));
        Stretch found = stretch_strongest(values, count, -1, 1);
        assert_true(found.excess == best &&
                    (best == 0 || excess_of(values, found.first, found.last) == best));
    }
}

/* As nearest.h and the kernel's comments define it, for one channel. */
static float distance_between(const References *references, const Features *line,
                              const Features *other, DistanceKind kind) {
    double common = 0, shift = 0, sum = 0;
    for (int i = 0; i < references->length; i++)
        if (!isnan(line->feature[i] - other->feature[i]))
            common++, shift += line->feature[i] - other->feature[i];
    for (int i = 0; i < references->length; i++)
        if (!isnan(line->feature[i] - other->feature[i]))
            sum += fabs(line->feature[i] - other->feature[i] -
                        (kind == DISTANCE_SHIFTED ? shift / common : 0));
    bool enough = common >= nearest_least_common(references, line);
    return enough && line != other ? (float)(sum / common * sqrt(line->present / common))
                                   : INFINITY;
}

static void check_nearest(const References *references, const Features *line, DistanceKind kind,
                          const Nearest *found) {
    float distances[REFERENCES];
    int count = 0;
    for (int i = 0; i < references->count; i++)
        count += isfinite(distances[i] =
                              distance_between(references, line, &references->items[i], kind)) != 0;
    assert_int_equal(found->count, min(count, kind == DISTANCE_PLAIN ? NEAREST : NEAREST_SHIFTED));
    for (int i = 0; i < found->count; i++)
        assert_float_equal(found->distance[i], distances[found->reference[i]], 1e-3);
    qsort(distances, (size_t)references->count, sizeof *distances, compare_floats);
    for (int i = 0; i < found->count; i++)
        assert_float_equal(found->distance[i], distances[i], 1e-3);
}

static void the_nearest_are_those_of_a_plain_search(void **state) {
    (void)state;
    static References references;
    uint64_t random = 3;
    CpuLevel best = cpu_level();
    for (int trial = 0; trial < 60; trial++) {
        cpu_limit((CpuLevel)(trial % (best + 1)));
        references.count = trial < 6 ? REFERENCES : 1 + (int)random_below(&random, 100);
        references.channels = 1;
        references.length = 1 + (int)random_below(&random, FEATURES);
        const Features *lines[BATCH];
        for (int i = 0; i < references.count; i++) {
            references.items[i].line = (uint32_t)i;
            for (int f = 0; f < references.length; f++)
                references.items[i].feature[f] =
                    f > 0 && trial % 4 == 0 && !random_below(&random, 3)
                        ? NAN
                        : (float)random_normal(&random);
            features_finish(&references, &references.items[i]);
            lines[i % BATCH] = &references.items[i];
        }
        references_finish(&references);
        Nearest nearest[BATCH][DISTANCES];
        nearest_find(&references, lines, min(references.count, BATCH), nearest);
        for (int i = 0; i < min(references.count, BATCH); i++)
            for (DistanceKind kind = 0; kind < DISTANCES; kind++)
                check_nearest(&references, lines[i], kind, &nearest[i][kind]);
    }
    cpu_limit(best);
}

int test_parts(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quantile_is_that_of_the_sorted_values),
        cmocka_unit_test(no_stretch_is_stronger_than_the_strongest),
        cmocka_unit_test(the_nearest_are_those_of_a_plain_search),
    };
    return cmocka_run_group_tests_name("parts", tests, NULL, NULL);
}
