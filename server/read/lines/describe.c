#include "server/read/lines/describe.h"

#include "engine/base/minmax.h"
#include "server/model/attribute.h"

#include <math.h>
#include <stdlib.h>

/* A description is held in memory for every name, so it lists only some values, and short ones. */
enum { COMMONEST = 24, LONGEST_LISTED = 120 };

static json_t *number_json(double value) {
    return fabs(value) < 0x1p53 && value == floor(value) ? json_integer((json_int_t)value)
                                                         : json_real(value);
}

static bool add_range(json_t *description, const double *values, uint32_t count) {
    double low = INFINITY, high = -INFINITY;
    for (uint32_t line = 0; line < count; line++)
        low = min(values[line], low), high = max(values[line], high);
    json_t *range =
        low <= high ? json_pack("[oo]", number_json(low), number_json(high)) : json_null();
    return json_object_set_new(description, "range", range) == 0;
}

static bool add_commonest(json_t *description, const Content *content, const Attribute *attribute) {
    TextCounts counts;
    if (!attribute_count_texts(content, attribute, NULL, &counts))
        return false;
    json_t *list = json_array();
    bool ok = true;
    for (uint32_t i = 0; i < counts.count && i < COMMONEST; i++) {
        const char *text = names_at(attribute->texts, counts.items[i].text);
        if (strlen(text) <= LONGEST_LISTED)
            ok &= json_array_append_new(list, json_pack("{ss sI}", "value", text, "lines",
                                                        (json_int_t)counts.items[i].lines)) == 0;
    }
    free(counts.items);
    ok &= json_object_set_new(description, "distinct", json_integer(counts.count)) == 0;
    return json_object_set_new(description, "values", list) == 0 && ok;
}

bool describe_attributes(const Content *content, Report *report, Error *error) {
    for (uint32_t i = 0; i < content->attributes.names.count; i++) {
        Attribute attribute = attribute_kept(content, i);
        uint32_t missing = 0;
        for (uint32_t line = 0; line < content->lines.count; line++)
            missing += isnan(attribute.values[line]) != 0;
        json_t *description =
            json_pack("{ss ss sI}", "name", attribute.name, "type",
                      attribute_type_name(attribute.type), "missing", (json_int_t)missing);
        bool ok =
            description && (attribute.type == ATTRIBUTE_TEXT
                                ? add_commonest(description, content, &attribute)
                                : add_range(description, attribute.values, content->lines.count));
        report_attribute(report, description);
        if (!ok)
            return error_memory(error);
    }
    return true;
}
