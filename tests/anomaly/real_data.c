/* The accuracy that docs/anomalies.md reports, on public sets that are not part of the source. */
#include "tests/anomaly/scored.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Bytes read_shared(const char *folder, const char *name, const char *ending) {
    char path[100];
    snprintf(path, sizeof path, "data/%s/%s%s", folder, name, ending);
    return support_read_file(support_shared_path(path));
}

static double auc_of(const char *name) {
    Bytes labels = read_shared("labelled", name, ".labels.csv");
    Scored scored = scored_read(read_shared("labelled", name, ".csv.gz"), (ReadOptions){0}, NULL);
    double odd = 0, above = 0;
    char id[32], label;
    for (const char *row = labels.data;
         (row = strchr(row, '\n')) && sscanf(++row, "%31[^,],%c", id, &label) == 2;)
        if (label == '1')
            odd++, above += scored_above(&scored, scored_line(&scored, id).line);
    double auc = 1 - (above - odd * (odd - 1) / 2) / odd / (scored.anomalies->count - odd);
    print_message("# %s: AUC %.3f\n", name, auc);
    scored_clear(&scored);
    bytes_clear(&labels);
    return auc;
}

static void labelled_anomalies_score_above_the_rest(void **state) {
    (void)state;
    static const char *const SETS[] = {"casia", "traffic", "cross-rare",
                                       "wafer", "ecg5000", "italypower"};
    double mean = 0;
    for (int i = 0; i < 6; i++) {
        double auc = auc_of(SETS[i]);
        assert_true(auc >= 0.88 && auc <= 1);
        mean += auc / 6;
    }
    assert_true(mean >= 0.94);
}

static void check_planted(const char *name) {
    Bytes list = read_shared("labelled", name, ".faults.csv");
    Scored scored = scored_read(read_shared("labelled", name, ".csv.gz"), (ReadOptions){0}, NULL);
    uint32_t faults = 0, near_top = 0, flagged = 0, brief = 0, located = 0;
    for (const char *row = strchr(list.data, '\n'); row[1]; row = strchr(row + 1, '\n'))
        faults++;
    char id[32], kind[32], from[32], to[32];
    for (const char *row = list.data;
         (row = strchr(row, '\n')) &&
         sscanf(++row, "%31[^,],%31[^,],%31[^,],%31s", id, kind, from, to) == 4;) {
        Oddity oddity = scored_line(&scored, id);
        near_top += scored_above(&scored, oddity.line) < 2 * faults;
        flagged += anomaly_is_flagged(oddity.finding);
        if (strstr("spike pegged stuck detour loop zigzag crawling", kind))
            brief++, located += scored_is_located(&oddity, strtod(from, NULL), strtod(to, NULL));
    }
    uint32_t others = scored_flagged(&scored) - flagged;
    print_message("# %s: %u faults, %u near the top, %u flagged with %u others, %u of %u located\n",
                  name, faults, near_top, flagged, others, located, brief);
    assert_true(100 * near_top >= 95 * faults && 100 * flagged >= 80 * faults);
    assert_true(100 * others <= scored.anomalies->count - faults);
    assert_true(brief > 0 && 100 * located >= 80 * brief);
    scored_clear(&scored);
    bytes_clear(&list);
}

static void planted_faults_are_flagged_and_located(void **state) {
    (void)state;
    check_planted("planted-fleet");
    check_planted("planted-mixed-fleet");
    check_planted("planted-shipping");
    check_planted("planted-flights");
}

static void no_scrap_is_among_the_top_twenty(void **state) {
    (void)state;
    static const char *const FILES[] = {"ais_brittany", "flights_switzerland", "hurricanes_hurdat2",
                                        "stocks_us_weekly", "temperature_weekly"};
    for (int i = 0; i < 5; i++) {
        Scored scored =
            scored_read(read_shared("corpus", FILES[i], ".csv.gz"), (ReadOptions){0}, NULL);
        for (uint32_t line = 0; line < scored.anomalies->count; line++)
            assert_true(lines_size(&scored.content->lines, line) > 5 ||
                        scored_above(&scored, line) >= 20);
        scored_clear(&scored);
    }
}

int test_real_data(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labelled_anomalies_score_above_the_rest),
        cmocka_unit_test(planted_faults_are_flagged_and_located),
        cmocka_unit_test(no_scrap_is_among_the_top_twenty),
    };
    return cmocka_run_group_tests_name("real data", tests, scored_start, scored_stop);
}
