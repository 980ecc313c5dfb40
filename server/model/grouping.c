#include "server/model/grouping.h"

#include "server/base/array.h"
#include "server/base/bytes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A line's value, and where it stands among the lines. */
typedef struct {
    double value;
    uint32_t place;
} Member;

static int compare_members(const void *first, const void *second) {
    const Member *a = first, *b = second;
    int order = array_compare_doubles(&a->value, &b->value);
    return order ? order : (a->place > b->place) - (a->place < b->place);
}

/* Sets each place's entry of `first` to the first place with the same value. */
static void find_firsts(Member *members, uint32_t count, uint32_t *first) {
    qsort(members, count, sizeof *members, compare_members);
    for (uint32_t i = 0, leader = 0; i < count; i++) {
        leader = members[i].value == members[leader].value ? leader : i;
        first[members[i].place] = members[leader].place;
    }
}

static void write_name(Bytes *text, const Attribute *attribute, double value) {
    char buffer[ATTRIBUTE_TEXT_SIZE];
    const char *name = isnan(value) ? "(none)" : attribute_text(attribute, value, buffer);
    bytes_append(text, name, strlen(name) + 1);
}

bool grouping_create(const Content *content, const Attribute *attribute, const uint32_t *lines,
                     uint32_t count, Grouping *grouping, Error *error) {
    *grouping = (Grouping){0};
    Member *members = malloc(((size_t)count + 1) * sizeof *members);
    uint32_t *of_line = grouping->of_line = calloc((size_t)count + 1, sizeof *of_line);
    Names *names = &grouping->names;
    names->offset = calloc((size_t)count + 1, sizeof *names->offset);
    Bytes text = {.failed = !members || !of_line || !names->offset};
    for (uint32_t i = 0; members && i < count; i++) {
        double value = attribute_value(content, attribute, lines ? lines[i] : i);
        members[i] = (Member){isnan(value) ? INFINITY : value, i};
    }
    if (!text.failed)
        find_firsts(members, count, of_line);
    for (uint32_t i = 0; !text.failed && i < count; i++) {
        if (of_line[i] < i) {
            of_line[i] = of_line[of_line[i]];
            continue;
        }
        write_name(&text, attribute, attribute_value(content, attribute, lines ? lines[i] : i));
        of_line[i] = names->count++;
        names->offset[names->count] = (uint32_t)text.size;
    }
    names->text = text.data;
    free(members);
    return !text.failed || error_memory(error);
}

void grouping_clear(Grouping *grouping) {
    free(grouping->names.offset);
    free(grouping->names.text);
    free(grouping->of_line);
    *grouping = (Grouping){0};
}
