#include "server/routes/rows.h"

#include "server/lists/sentence.h"

#include <math.h>

json_t *row_number(double number) {
    if (!isfinite(number))
        return json_null();
    return fabs(number) < 0x1p53 && number == floor(number) ? json_integer((json_int_t)number)
                                                            : json_real(number);
}

static json_t *attributes_json(const Content *content, uint32_t line) {
    json_t *all = json_object();
    for (uint32_t i = 0; i < content->attributes.names.count; i++) {
        Attribute attribute = attribute_kept(content, i);
        double value = attribute.values[line];
        bool is_text = attribute.type == ATTRIBUTE_TEXT && !isnan(value);
        all = document_put(all, attribute.name,
                           is_text ? json_string(names_at(attribute.texts, (uint32_t)value))
                                   : row_number(value));
    }
    return all;
}

static json_t *add_labels(json_t *row, const Ranked *ranked, uint32_t line) {
    const Grouping *grouping = &ranked->grouping;
    if (grouping->of_line)
        row = document_put(row, "group",
                           json_string(names_at(&grouping->names, grouping->of_line[line])));
    if (ranked->clusters)
        row = document_put(row, "cluster", json_integer(ranked->clusters->of_line[line] + 1));
    return document_put(row, "attributes", attributes_json(&ranked->dataset->content, line));
}

static json_t *add_oddity(json_t *row, const Ranked *ranked, uint32_t line) {
    const Content *content = &ranked->dataset->content;
    Oddity oddity = oddity_of(content, ranked->anomalies, line);
    char sentence[SENTENCE_SIZE];
    uint32_t nearest[FINDING_NEAREST];
    json_t *ids = json_array();
    for (int i = 0, count = oddity_nearest_normal(ranked->anomalies, line, nearest); i < count; i++)
        ids = document_push(ids, json_string(names_at(&content->ids, nearest[i])));
    row = document_put(row, "flagged", json_boolean(anomaly_is_flagged(oddity.finding)));
    row = document_put(row, "reason", json_string(oddity.reason));
    row = document_put(row, "text", json_string(sentence_of(&oddity, sentence)));
    row = document_put(document_put(row, "from", row_number(oddity.from)), "to",
                       row_number(oddity.to));
    return document_put(document_put(row, "bbox", document_box(oddity.box)), "nearest", ids);
}

json_t *row_of_ranking(const Page *page, uint32_t line) {
    const Ranked *ranked = &page->ranked;
    const Content *content = &ranked->dataset->content;
    uint32_t rank = ranked->ranking->rank[line];
    double outlierness = page->outlierness->outlierness[line];
    json_t *row = json_pack("{ss sI sf so sI sI}", "id", names_at(&content->ids, line), "rank",
                            (json_int_t)rank, "position", page_position(page, line), "outlierness",
                            isnan(outlierness) ? json_null() : json_real(outlierness), "neighbors",
                            (json_int_t)page->outlierness->neighbors[line], "points",
                            (json_int_t)lines_size(&content->lines, line));
    if (rank >= ranked->ranking->ranked)
        row = document_put(document_put(row, "rank", json_null()), "position", json_null());
    if (ranked->params->score == SCORE_ANOMALY)
        row = document_put(row, "anomaly",
                           json_real(oddity_score(&ranked->anomalies->findings[line])));
    if (ranked->params->score == SCORE_ATTRIBUTE)
        row =
            document_put(row, "score", row_number(attribute_value(content, &ranked->score, line)));
    return add_labels(row, ranked, line);
}

json_t *row_of_anomaly(const Page *page, uint32_t line) {
    const Ranked *ranked = &page->ranked;
    const Content *content = &ranked->dataset->content;
    json_t *row = json_pack("{ss sf}", "id", names_at(&content->ids, line), "anomaly",
                            oddity_score(&ranked->anomalies->findings[line]));
    row = document_put(add_oddity(row, ranked, line), "points",
                       json_integer(lines_size(&content->lines, line)));
    return add_labels(row, ranked, line);
}

json_t *row_of_line(const Page *page, uint32_t line) {
    const Ranked *ranked = &page->ranked;
    const Content *content = &ranked->dataset->content;
    json_t *row = row_of_ranking(page, line);
    for (AttributeSource source = SOURCE_LENGTH; source <= SOURCE_DURATION; source++) {
        Attribute attribute = attribute_own(content, source);
        if (attribute.name)
            row = document_put(row, attribute.name,
                               row_number(attribute_value(content, &attribute, line)));
    }
    return ranked->params->score == SCORE_ANOMALY ? add_oddity(row, ranked, line) : row;
}
