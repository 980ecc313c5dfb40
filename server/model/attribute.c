#include "server/model/attribute.h"

#include "engine/base/minmax.h"
#include "engine/geometry/longitude.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

static const double EARTH_RADIUS_KM = 6371.0088, RADIANS = M_PI / 180;

static const char *const SOURCE_NAMES[] = {"",       "id",    "group", "points",
                                           "length", "start", "end",   "duration"};

const char *attribute_type_name(AttributeType type) {
    static const char *const names[] = {"number", "time", "text"};
    return names[type];
}

Attribute attribute_kept(const Content *content, uint32_t index) {
    const Attributes *kept = &content->attributes;
    return (Attribute){names_at(&kept->names, index), (AttributeType)kept->type[index], SOURCE_KEPT,
                       kept->values + (size_t)index * content->lines.count, &kept->texts};
}

Attribute attribute_own(const Content *content, AttributeSource source) {
    TimeKind times = summary_time_range(&content->summary).kind;
    Attribute attribute = {SOURCE_NAMES[source], ATTRIBUTE_NUMBER, source, NULL, NULL};
    if (source == SOURCE_ID || source == SOURCE_GROUP) {
        attribute.type = ATTRIBUTE_TEXT;
        attribute.texts = source == SOURCE_ID ? &content->ids : &content->groups;
    }
    if ((source == SOURCE_START || source == SOURCE_END) && times == TIMES_UNIX)
        attribute.type = ATTRIBUTE_TIME;
    if ((source == SOURCE_GROUP && !content->group_of_line) || (source >= SOURCE_START && !times))
        attribute.name = NULL;
    return attribute;
}

/* The kept attributes, and then the others. */
static Attribute attribute_at(const Content *content, uint32_t index) {
    uint32_t kept = content->attributes.names.count;
    return index < kept ? attribute_kept(content, index)
                        : attribute_own(content, SOURCE_ID + (index - kept));
}

AttributeList attribute_list(const Content *content) {
    AttributeList list = {""};
    size_t used = 0;
    for (uint32_t i = 0; i < content->attributes.names.count + SOURCE_DURATION; i++) {
        const char *known = attribute_at(content, i).name;
        if (!known)
            continue;
        bool fits = used + strlen(known) + 16 < sizeof list.text;
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s",
                                 used ? ", " : "", fits ? known : "and more");
        if (!fits)
            break;
    }
    return list;
}

static bool refuse_name(const Content *content, const char *name, const char *lead, Error *error) {
    bool is_time = false;
    for (AttributeSource source = SOURCE_START; source <= SOURCE_DURATION; source++)
        is_time |= strcasecmp(name, SOURCE_NAMES[source]) == 0;
    return error_set(
        error, ERROR_PARAMETER, "%s there is no attribute \"%.60s\". The attributes are %s. %s",
        lead, name, attribute_list(content).text,
        is_time
            ? "The dataset was stored without times: upload it again, with its times."
            : "For a column or a property to be one, upload it again with keep=NAME or keep=all.");
}

bool attribute_find(const Content *content, const char *name, const char *lead,
                    Attribute *attribute, Error *error) {
    for (int exact = 1; exact >= 0; exact--)
        for (uint32_t i = 0; i < content->attributes.names.count + SOURCE_DURATION; i++) {
            *attribute = attribute_at(content, i);
            if (attribute->name && (exact ? strcmp : strcasecmp)(attribute->name, name) == 0)
                return true;
        }
    return refuse_name(content, name, lead, error);
}

const char *attribute_text(const Attribute *attribute, double value,
                           char buffer[ATTRIBUTE_TEXT_SIZE]) {
    if (attribute->type == ATTRIBUTE_TEXT)
        return names_at(attribute->texts, (uint32_t)value);
    struct tm parts;
    if (attribute->type == ATTRIBUTE_NUMBER || !(fabs(value) < 1e12) ||
        !gmtime_r(&(time_t){(time_t)floor(value)}, &parts)) {
        snprintf(buffer, ATTRIBUTE_TEXT_SIZE, "%.15g", value);
        return buffer;
    }
    size_t size = strftime(buffer, ATTRIBUTE_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    int milliseconds = min((int)rint((value - floor(value)) * 1000), 999);
    if (milliseconds)
        size += (size_t)snprintf(buffer + size, ATTRIBUTE_TEXT_SIZE - size, ".%03d", milliseconds);
    snprintf(buffer + size, ATTRIBUTE_TEXT_SIZE - size, "Z");
    return buffer;
}

/* The haversine formula. */
static double kilometres(double x0, double y0, double x1, double y1) {
    double across = sin((x1 - x0) * RADIANS / 2), up = sin((y1 - y0) * RADIANS / 2);
    double chord = sqrt(up * up + cos(y0 * RADIANS) * cos(y1 * RADIANS) * across * across);
    return 2 * EARTH_RADIUS_KM * asin(min(chord, 1));
}

/* Of the step that ends at `point`. One that goes round the globe has both ends on one meridian. */
static double step_kilometres(const Lines *lines, uint32_t part, uint32_t point) {
    double x0 = lines->x[point - 1], y0 = lines->y[point - 1];
    double x1 = lines->x[point], y1 = lines->y[point];
    if (fabs(x1 - x0) != 360 || !longitude_goes_round(lines, part, point))
        return kilometres(x0, y0, x1, y1);
    return EARTH_RADIUS_KM * RADIANS * hypot(360 * cos((y0 + y1) / 2 * RADIANS), y1 - y0);
}

double attribute_length(const Content *content, uint32_t line, uint32_t first, uint32_t last) {
    const Lines *lines = &content->lines;
    const double *x = lines->x, *y = lines->y;
    bool is_map = content->summary.kind == KIND_GEOGRAPHIC;
    double length = 0;
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
        uint32_t end = min(lines->first_point[part + 1] - 1, last);
        for (uint32_t i = max(lines->first_point[part], first); i < end; i++)
            length += is_map ? step_kilometres(lines, part, i + 1)
                             : hypot(x[i + 1] - x[i], y[i + 1] - y[i]);
    }
    return min(length, 1e308);
}

static double value_of_times(const Content *content, AttributeSource source, uint32_t line) {
    const double *times = content_times(content);
    double first = INFINITY, last = -INFINITY;
    for (uint32_t i = lines_start(&content->lines, line),
                  end = lines_start(&content->lines, line + 1);
         i < end; i++)
        first = min(times[i], first), last = max(times[i], last);
    if (first > last)
        return NAN;
    return source == SOURCE_START ? first : source == SOURCE_END ? last : min(last - first, 1e308);
}

double attribute_value(const Content *content, const Attribute *attribute, uint32_t line) {
    switch (attribute->source) {
    case SOURCE_KEPT:
        return attribute->values[line];
    case SOURCE_ID:
        return line;
    case SOURCE_GROUP:
        return content->group_of_line[line];
    case SOURCE_POINTS:
        return lines_size(&content->lines, line);
    case SOURCE_LENGTH:
        return attribute_length(content, line, 0, UINT32_MAX);
    default:
        return value_of_times(content, attribute->source, line);
    }
}

static int compare_counts(const void *first, const void *second, void *texts) {
    const TextCount *a = first, *b = second;
    if (a->lines != b->lines)
        return a->lines > b->lines ? -1 : 1;
    return strcmp(names_at(texts, a->text), names_at(texts, b->text));
}

bool attribute_count_texts(const Content *content, const Attribute *attribute, const uint8_t *shown,
                           TextCounts *counts) {
    uint32_t texts = attribute->texts->count;
    *counts = (TextCounts){0, calloc((size_t)texts + 1, sizeof(TextCount))};
    if (!counts->items)
        return false;
    for (uint32_t line = 0; line < content->lines.count; line++) {
        double value = !shown || shown[line] ? attribute_value(content, attribute, line) : NAN;
        if (!isnan(value))
            counts->items[(uint32_t)value].lines++;
    }
    for (uint32_t text = 0; text < texts; text++)
        if (counts->items[text].lines)
            counts->items[counts->count++] = (TextCount){text, counts->items[text].lines};
    qsort_r(counts->items, counts->count, sizeof(TextCount), compare_counts,
            (void *)attribute->texts);
    return true;
}
