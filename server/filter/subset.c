#include "server/filter/subset.h"

#include "server/base/array.h"
#include "server/model/grouping.h"

#include <stdlib.h>
#include <string.h>

static bool copy_attributes(const Content *whole, const uint32_t *source_line, Content *subset,
                            Error *error) {
    const Attributes *from = &whole->attributes;
    Attributes *to = &subset->attributes;
    size_t count = from->names.count, lines = subset->lines.count;
    if (count == 0)
        return true;
    if (!names_copy(&from->names, NULL, from->names.count, &to->names, error) ||
        !names_copy(&from->texts, NULL, from->texts.count, &to->texts, error) ||
        !array_resize(&to->type, count, sizeof *to->type, error) ||
        !array_resize(&to->values, count * lines, sizeof *to->values, error))
        return false;
    memcpy(to->type, from->type, count * sizeof *to->type);
    for (size_t i = 0; i < count; i++)
        for (size_t line = 0; line < lines; line++)
            to->values[i * lines + line] = from->values[i * whole->lines.count + source_line[line]];
    return true;
}

static bool copy_groups(const Content *whole, const uint32_t *source_line, Content *subset,
                        Error *error) {
    Attribute group = attribute_own(whole, SOURCE_GROUP);
    Grouping grouping;
    bool ok = grouping_create(whole, &group, source_line, subset->lines.count, &grouping, error);
    subset->groups = grouping.names;
    subset->group_of_line = grouping.of_line;
    return ok;
}

bool subset_create(const Content *whole, const Selection *selection, Content *subset,
                   Error *error) {
    Excerpt excerpt;
    bool ok = selection_copy(whole, selection, &excerpt, error);
    *subset = (Content){.summary = whole->summary, .lines = excerpt.lines};
    subset->summary.report = NULL;
    ok = ok &&
         names_copy(&whole->ids, excerpt.source_line, excerpt.lines.count, &subset->ids, error) &&
         (!whole->group_of_line || copy_groups(whole, excerpt.source_line, subset, error)) &&
         copy_attributes(whole, excerpt.source_line, subset, error);
    free(excerpt.source_line);
    if (ok)
        content_summarise(subset);
    return ok;
}
