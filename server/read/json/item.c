#include "server/read/json/item.h"

#include "server/base/array.h"
#include "server/base/label_text.h"
#include "server/read/base/limits.h"
#include "server/read/json/prometheus.h"

#include <inttypes.h>
#include <stdlib.h>

static Cell key_of(const Item *item, const Field *field) {
    return (Cell){item->text.data + field->key, field->value - field->key};
}

static Cell value_of(const Item *item, const Field *field) {
    return field ? (Cell){item->text.data + field->value, field->end - field->value} : CELL_EMPTY;
}

void item_reset(Item *item) {
    item->text.size = item->field_count = item->times.count = 0;
    item->is_feature = item->is_metric = item->has_histograms = item->has_line = false;
}

static bool refuse_size(const Item *item) {
    return error_set(item->reading->error, ERROR_TOO_LARGE,
                     "The JSON objects have more fields than the limit of %d, or one has more than "
                     "%d MB of them.",
                     LIMIT_COLUMNS, LIMIT_ROW_BYTES >> 20);
}

bool item_add_field(Item *item, Cell key, Cell value, bool is_property) {
    Error *error = item->reading->error;
    uint32_t start = (uint32_t)item->text.size;
    if (item->field_count == LIMIT_COLUMNS ||
        (size_t)start + key.size + value.size > LIMIT_ROW_BYTES)
        return refuse_size(item);
    if (!array_reserve(&item->fields, &item->field_capacity, item->field_count + 1, sizeof(Field),
                       error))
        return false;
    item->fields[item->field_count++] =
        (Field){start, start + key.size, start + key.size + value.size, is_property};
    bytes_append(&item->text, key.text, key.size);
    return bytes_append(&item->text, value.text, value.size) || error_memory(error);
}

static bool refuse_mixture(const Item *item) {
    return error_set(item->reading->error, ERROR_UNREADABLE,
                     "Some JSON objects have a list of points, and %" PRIu64 " have none. Send "
                     "either lines, or records with a point each.",
                     item->records);
}

bool item_open_line(Item *item) {
    if (item->has_line)
        return true;
    item->has_line = true;
    return item->table.planned
               ? refuse_mixture(item)
               : builder_open_line(&item->reading->builder, &item->line, item->reading->error);
}

/* A property is preferred to the object's own member of that name, or the other way round. */
static const Field *find_field(const Item *item, Cell name, bool property_first) {
    const Field *best = NULL;
    int best_score = 0;
    for (size_t f = 0; f < item->field_count; f++) {
        const Field *field = &item->fields[f];
        if (!cell_equal_folded(key_of(item, field), name))
            continue;
        int score =
            1 + 2 * cell_equal(key_of(item, field), name) + (field->is_property == property_first);
        best = score > best_score ? field : best;
        best_score = score > best_score ? score : best_score;
    }
    return best;
}

static const Field *best_named_field(const Item *item) {
    const Field *best = NULL;
    int best_rank = 0;
    for (size_t i = 0; i < item->field_count && i < 16; i++) {
        Meaning meaning = meaning_of(key_of(item, &item->fields[i]));
        if (meaning.role == ROLE_ID && meaning.rank > best_rank) {
            best = &item->fields[i];
            best_rank = meaning.rank;
        }
    }
    return best;
}

/* As Prometheus writes a series: up{job="node"}. */
static bool name_metric(Item *item, Cell *id) {
    const Field *name = find_field(item, cell_of("__name__"), true);
    Bytes *text = &item->id;
    const char *before = "{";
    text->size = 0;
    bytes_append(text, value_of(item, name).text, value_of(item, name).size);
    for (size_t f = 0; f < item->field_count; f++) {
        const Field *field = &item->fields[f];
        Cell key = key_of(item, field), value = value_of(item, field);
        if (field == name || !field->is_property)
            continue;
        bytes_text(text, before);
        bytes_append(text, key.text, key.size);
        label_text_append(text, value.text, value.size);
        before = ",";
    }
    bytes_text(text, *before == ',' ? "}" : name ? "" : "{}");
    *id = (Cell){text->data, (uint32_t)text->size};
    return !text->failed || error_memory(item->reading->error);
}

static bool choose_id(Item *item, Cell *id) {
    const char *named = item->reading->options->id;
    if (!named && item->is_metric)
        return name_metric(item, id);
    const Field *field = find_field(item, cell_of(named ? named : "id"), named != NULL);
    if (!field && !named && !item->is_feature) {
        field = item->id_key[0] ? find_field(item, cell_of(item->id_key), false) : NULL;
        field = field ? field : best_named_field(item);
        if (field && !item->found_id)
            snprintf(item->id_key, sizeof item->id_key, "%.*s", CELL_SHOWN(key_of(item, field)));
    }
    if (field && !item->found_id)
        report_column(&item->reading->report, "id", key_of(item, field));
    item->found_id |= field != NULL;
    *id = value_of(item, field);
    return true;
}

static bool keep_field(Item *item, const Field *field) {
    Reading *reading = item->reading;
    uint32_t column;
    return kept_find_column(&reading->builder.kept, key_of(item, field), reading->settings.keep_all,
                            &column, reading->error) &&
           kept_set(&reading->builder.kept, column, item->line, value_of(item, field),
                    reading->error);
}

/* The members of a feature or a metric are its structure. Those of any other object are data. */
static bool keep_fields(Item *item) {
    const char *list = item->reading->options->keep;
    if (!item->reading->settings.keep_all) {
        for (Cell name; kept_next_name(&list, &name);) {
            const Field *field = find_field(item, name, true);
            if (field && !keep_field(item, field))
                return false;
        }
        return true;
    }
    for (size_t f = 0; f < item->field_count; f++) {
        const Field *field = &item->fields[f];
        bool is_data = field->is_property || !(item->is_feature || item->is_metric ||
                                               cell_among(key_of(item, field), "id"));
        if (is_data && key_of(item, field).size && !keep_field(item, field))
            return false;
    }
    return true;
}

static const Field *find_group(Item *item) {
    Reading *reading = item->reading;
    const Field *group =
        reading->options->group ? find_field(item, cell_of(reading->options->group), true) : NULL;
    if (group && !item->found_group)
        report_column(&reading->report, "group", key_of(item, group));
    item->found_group |= group != NULL;
    return group;
}

static bool end_line(Item *item) {
    Reading *reading = item->reading;
    const Field *group = find_group(item);
    item->lines++;
    item->metrics += item->is_metric;
    Cell id;
    uint64_t number = item->is_feature ? item->features : item->lines + item->records;
    return keep_fields(item) && times_apply(&item->times, &reading->builder, reading->error) &&
           choose_id(item, &id) &&
           builder_close_line(&reading->builder, id, number, reading->error) &&
           builder_set_group(&reading->builder, item->line, value_of(item, group), reading->error);
}

bool item_join_metric(Item *item) {
    Builder *builder = &item->reading->builder;
    Error *error = item->reading->error;
    size_t known = builder->pending_count;
    Cell id;
    item->is_metric = true;
    if (!choose_id(item, &id) || (id.size == 0 && !name_metric(item, &id)) ||
        !builder_find_line(builder, id, &item->line, error))
        return false;
    return item->line < known ||
           (keep_fields(item) &&
            builder_set_group(builder, item->line, value_of(item, find_group(item)), error));
}

static bool find_key(Item *item, Cell key, uint32_t guess, uint32_t *column) {
    *column = guess;
    if (guess < item->keys.names.count && cell_equal(name_table_at(&item->keys, guess), key))
        return true;
    return name_table_add(&item->keys, key, column, item->reading->error) &&
           (*column < LIMIT_COLUMNS || refuse_size(item));
}

static bool end_record(Item *item) {
    uint32_t count = 0, column = UINT32_MAX;
    for (size_t f = 0; f < item->field_count; f++) {
        const Field *field = &item->fields[f];
        if (!find_key(item, key_of(item, field), column + 1, &column) ||
            !array_reserve(&item->cells, &item->cell_capacity, (size_t)column + 1, sizeof(Cell),
                           item->reading->error))
            return false;
        while (count <= column)
            item->cells[count++] = CELL_EMPTY;
        /* These say only that it is a point feature, and must not hide a property. */
        if (!item->is_feature || field->is_property ||
            !cell_among(key_of(item, field), "type geometry.type"))
            item->cells[column] = value_of(item, field);
    }
    item->table.reading = item->reading;
    item->table.keys = &item->keys;
    return table_count_cells(&item->table, item->field_count,
                             count > item->field_count ? count - item->field_count : 0) &&
           table_add_row(&item->table, &(Row){item->cells, count, item->records});
}

bool item_separate(Item *item) {
    return item->lines || !item->table.keys ||
           table_add_row(&item->table, &(Row){item->cells, 0, item->records});
}

bool item_end(Item *item) {
    Reading *reading = item->reading;
    item->features += item->is_feature;
    bool is_histogram = item->is_metric && item->has_histograms;
    item->histograms += is_histogram;
    if (item->has_line)
        return end_line(item);
    if (is_histogram || (item->is_feature && reading->settings.layout != LAYOUT_LONG)) {
        reading->report.skipped[SKIP_NOT_A_LINE]++;
        return true;
    }
    item->records++;
    return item->lines || item->field_count == 0 || end_record(item);
}

static bool refuse_absent(const Item *item, const char *option, Cell name) {
    return error_set(item->reading->error, ERROR_PARAMETER,
                     "%s must name a property of the lines, and none has \"%.*s\".", option,
                     CELL_SHOWN(name));
}

static bool check_found(const Item *item, const char *option, const char *name, bool found) {
    return !name || found || refuse_absent(item, option, cell_of(name));
}

static bool check_kept(const Item *item) {
    const NameTable *names = &item->reading->builder.kept.names;
    const Reading *reading = item->reading;
    /* A later batch need not have what the dataset's other lines do. */
    const char *list =
        reading->settings.keep_all || reading->table_rules ? NULL : reading->options->keep;
    for (Cell name; kept_next_name(&list, &name);) {
        bool found = false;
        for (uint32_t i = 0; i < names->names.count; i++)
            found |= cell_equal_folded(name_table_at(names, i), name);
        if (!found)
            return refuse_absent(item, "keep", name);
    }
    return true;
}

static bool finish_lines(Item *item) {
    Reading *reading = item->reading;
    const char *id = reading->options->id;
    if (item->records > item->lines)
        return refuse_mixture(item);
    reading->report.skipped[SKIP_NOT_A_LINE] += item->records;
    reading->traits.lists_lines = true;
    reading->traits.x_is_time |= item->metrics == item->lines;
    if (item->metrics == item->lines)
        reading->traits.longest_step = prometheus_longest_step(&reading->builder);
    if (item->histograms)
        report_warn(&reading->report,
                    "The native histograms of %" PRIu64 " series were left out. To draw them, ask "
                    "Prometheus for histogram_quantile or histogram_count of them.",
                    item->histograms);
    times_finish(&item->times, reading);
    reading->builder.kept.decimal.mark = MARK_POINT;
    return reading_forbid(reading, "x y time layout decimal", "JSON that has lists of points") &&
           check_kept(item) &&
           check_found(item, "id", id, item->found_id || (id && cell_among(cell_of(id), "none"))) &&
           check_found(item, "group", reading->options->group,
                       item->found_group || reading->table_rules);
}

static bool names_a_place(const Item *item) {
    for (uint32_t i = 0; i < item->keys.names.count; i++) {
        Cell key = name_table_at(&item->keys, i);
        Meaning meaning = meaning_of(key);
        bool is_y =
            meaning.role == ROLE_Y || meaning.role == ROLE_LATITUDE || meaning.role == ROLE_VALUE;
        if ((is_y && meaning.rank >= RANK_EXACT) || cell_among(key, "geometry wkt"))
            return true;
    }
    const Reading *reading = item->reading;
    return reading->options->y || reading->options->geometry || reading->table_rules;
}

bool item_finish(Item *item) {
    Reading *reading = item->reading;
    if (item->lines)
        return finish_lines(item);
    if (item->histograms)
        return error_set(reading->error, ERROR_UNREADABLE,
                         "The Prometheus answer has only native histograms, which are not lines. "
                         "Ask for histogram_quantile or histogram_count of them.");
    if (item->is_query_result && !item->records)
        return reading_refuse_empty(
            reading, "The Prometheus answer has an empty result: no series matches the query "
                     "in that range of time.");
    if (item->records > 1 && item->table.keys)
        return table_finish(&item->table);
    /* Any JSON object at all is one record, so it must name its point or its geometry. */
    if (item->table.keys && names_a_place(item))
        return table_finish(&item->table);
    if (item->features)
        return error_set(reading->error, ERROR_UNREADABLE,
                         "No feature is a line or a polygon. To join Point features into tracks "
                         "by their properties, pass layout=long.");
    reading->is_empty = !item->records;
    return error_set(reading->error, ERROR_UNREADABLE,
                     "The JSON holds no lines. Send GeoJSON, {\"lines\": [{\"id\": \"a\", "
                     "\"points\": [[x, y], ...]}]}, a list of lines, a list of records, or the "
                     "answer to a Prometheus range query.");
}

void item_clear(Item *item) {
    table_clear(&item->table);
    name_table_clear(&item->keys);
    bytes_clear(&item->text);
    bytes_clear(&item->id);
    free(item->times.items);
    free(item->fields);
    free(item->cells);
}
