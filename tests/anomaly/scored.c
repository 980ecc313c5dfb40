#include "tests/anomaly/scored.h"

#include "server/datasets/scores.h"
#include "server/model/attribute.h"

#include <string.h>

Pool *scored_pool;

int scored_start(void **state) {
    (void)state;
    scored_pool = pool_create(3, &(Error){0});
    return !scored_pool;
}

int scored_stop(void **state) {
    (void)state;
    pool_destroy(scored_pool);
    return 0;
}

Scored scored_read(Bytes file, ReadOptions options, const Box *box) {
    Scored scored;
    Content content = {0};
    Error error;
    Job job = {.pool = scored_pool};
    assert_ok(read_bytes(file.data, file.size, &options, &content, &job, &error), error);
    bytes_clear(&file);
    scored.dataset = dataset_create(&content, &job, &error);
    assert_ok(scored.dataset, error);
    scored.content = &scored.dataset->content;
    scored.anomalies = dataset_anomalies(scored.dataset, box, &scored.handle, &job, &error);
    assert_ok(scored.anomalies, error);
    return scored;
}

void scored_clear(Scored *scored) {
    cache_release(scored->handle);
    dataset_release(scored->dataset);
}

Oddity scored_line(const Scored *scored, const char *id) {
    for (uint32_t line = 0; line < scored->anomalies->count; line++)
        if (strcmp(names_at(&scored->content->ids, line), id) == 0)
            return oddity_of(scored->content, scored->anomalies, line);
    support_fail(__FILE__, __LINE__, "there is no line %s", id);
}

uint32_t scored_flagged(const Scored *scored) {
    uint32_t count = 0;
    for (uint32_t line = 0; line < scored->anomalies->count; line++)
        count += anomaly_is_flagged(&scored->anomalies->findings[line]);
    return count;
}

uint32_t scored_above(const Scored *scored, uint32_t line) {
    uint32_t count = 0;
    for (uint32_t other = 0; other < scored->anomalies->count; other++)
        count += scored->anomalies->findings[other].score > scored->anomalies->findings[line].score;
    return count;
}

bool scored_is_located(const Oddity *oddity, double from, double to) {
    Attribute duration = attribute_own(oddity->content, SOURCE_DURATION);
    double longest =
        2 * (to - from) + attribute_value(oddity->content, &duration, oddity->line) / 10;
    return oddity->from <= to && oddity->to >= from && oddity->to - oddity->from <= longest;
}
