#include "server/routes/histogram.h"

#include "server/lists/distribution.h"
#include "server/routes/rows.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static json_t *add_bins(json_t *answer, const Distribution *distribution) {
    json_t *bins = json_array(), *values = json_array();
    for (int i = 0; i < distribution->bin_count; i++)
        bins =
            document_push(bins, json_pack("{so so sI}", "from", row_number(distribution->edges[i]),
                                          "to", row_number(distribution->edges[i + 1]), "lines",
                                          (json_int_t)distribution->bins[i]));
    for (int i = 0; i < distribution->value_count; i++)
        values = document_push(values, json_pack("{so sI}", "value",
                                                 row_number(distribution->values[i].value), "lines",
                                                 (json_int_t)distribution->values[i].lines));
    answer = document_put(document_put(answer, "missing", json_integer(distribution->missing)),
                          "bins", bins);
    if (distribution->value_count)
        return document_put(answer, "values", values);
    json_decref(values);
    return answer;
}

static json_t *add_texts(json_t *answer, const Ranked *ranked, const Attribute *attribute,
                         uint32_t total) {
    TextCounts counts;
    int64_t limit = ranked->params->limit < 0 ? USUAL_LIMIT : ranked->params->limit;
    bool counted =
        attribute_count_texts(&ranked->whole->content, attribute,
                              ranked->selection ? ranked->selection->shown : NULL, &counts);
    json_t *values = counted ? json_array() : NULL;
    for (uint32_t i = 0; i < counts.count; i++) {
        total -= counts.items[i].lines;
        if (i < limit)
            values =
                document_push(values, json_pack("{ss sI}", "value",
                                                names_at(attribute->texts, counts.items[i].text),
                                                "lines", (json_int_t)counts.items[i].lines));
    }
    free(counts.items);
    answer = document_put(document_put(answer, "missing", json_integer(total)), "distinct",
                          json_integer(counts.count));
    return document_put(answer, "values", values);
}

/* An attribute that is named time comes before the points' times. */
static bool find_subject(const Content *content, const char *name, Attribute *attribute,
                         bool *by_time, Error *error) {
    *by_time = false;
    if (attribute_find(content, name, "of must be time or an attribute, and", attribute, error) &&
        (strcmp(name, "time") != 0 || strcmp(attribute->name, name) == 0))
        return true;
    if (strcasecmp(name, "time") != 0)
        return false;
    TimeKind kind = summary_time_range(&content->summary).kind;
    *attribute = (Attribute){"time", kind == TIMES_UNIX ? ATTRIBUTE_TIME : ATTRIBUTE_NUMBER,
                             SOURCE_START, NULL, NULL};
    *by_time = true;
    return kind || error_set(error, ERROR_PARAMETER,
                             "of=time does not apply: the dataset was stored without times. Upload "
                             "it again, from a file that has them.");
}

static json_t *count_lines(const Ranked *ranked, const Attribute *attribute, bool by_time) {
    const Content *content = &ranked->whole->content;
    uint32_t total = ranked->selection ? ranked->selection->count : content->lines.count;
    int bins = (int)ranked->params->bins;
    Distribution distribution;
    json_t *answer = json_pack("{ss ss sI}", "of", attribute->name, "type",
                               attribute_type_name(attribute->type), "total", (json_int_t)total);
    if (attribute->type == ATTRIBUTE_TEXT)
        return add_texts(answer, ranked, attribute, total);
    if (by_time) {
        distribution_of_times(content, ranked->selection, bins, &distribution);
    } else if (!distribution_of_attribute(content, attribute, ranked->selection, bins,
                                          &distribution)) {
        json_decref(answer);
        return NULL;
    }
    return add_bins(answer, &distribution);
}

bool route_write_histogram(LinesQuery *query, Result *result, Error *error) {
    Attribute attribute;
    bool by_time;
    Ranked ranked;
    query->params.rank_within = WITHIN_DATASET; /* nothing is ranked */
    if (!find_subject(&query->dataset->content, query->params.of, &attribute, &by_time, error) ||
        !ranked_open_filter(&ranked, query->dataset, &query->params, query->job, error))
        return false;
    document_write(&result->body, count_lines(&ranked, &attribute, by_time));
    ranked_close(&ranked);
    return bytes_text(&result->body, "\n") || error_memory(error);
}
