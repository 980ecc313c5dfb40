#include "server/live/inherited.h"

#include "server/model/summary_report.h"
#include "server/read/table/header.h"
#include "server/read/values/coordinates.h"

#include <stdio.h>

static json_t *choice(const Inherited *self, const char *name) {
    return json_object_get(json_object_get(self->report, "read_as"), name);
}

static const char *choice_text(const Inherited *self, const char *name) {
    json_t *value = choice(self, name);
    return json_is_string(value) ? json_string_value(value) : "";
}

static bool chose(const Inherited *self, const char *name, const char *words) {
    return cell_among(cell_of(choice_text(self, name)), words);
}

static const char *flag_text(const Inherited *self, const char *name) {
    json_t *flag = choice(self, name);
    return !flag ? NULL : json_is_true(flag) ? "true" : "false";
}

static bool has_column(const Inherited *self, const char *role) {
    return json_object_get(choice(self, "columns"), role) != NULL;
}

static AxisType axis_of(const json_t *columns) {
    const char *header = json_string_value(json_object_get(columns, "first_value"));
    return header ? header_axis_type(&(Cell){header, (uint32_t)strlen(header)}) : AXIS_NONE;
}

bool inherited_has_axis(const Inherited *self, const json_t *columns) {
    return !chose(self, "layout", "rows") || axis_of(columns) == axis_of(choice(self, "columns"));
}

bool inherited_is_metrics(const Inherited *self) {
    return chose(self, "format", "prometheus");
}

NumberFormat inherited_decimal(const Inherited *self) {
    return (NumberFormat){chose(self, "decimal", "comma") ? MARK_COMMA : MARK_POINT, true};
}

bool inherited_has_attribute(const Inherited *self, Cell name) {
    json_t *attributes = json_object_get(self->report, "attributes");
    for (size_t i = 0; i < json_array_size(attributes); i++) {
        const char *own = json_string_value(json_object_get(json_array_get(attributes, i), "name"));
        if (own && cell_equal(cell_of(own), name))
            return true;
    }
    return false;
}

void inherited_drop_transforms(Inherited *self) {
    if (inherited_transforms(self))
        self->settings.gap = 0;
    self->settings.normalize = NORMALIZE_NONE;
    self->settings.resample = 0;
}

/* The column that had a role, by its name or its number, or NULL. */
static const char *column_text(const Inherited *self, const char *role, char number[16]) {
    json_t *column = json_object_get(choice(self, "columns"), role);
    if (!json_is_integer(column))
        return json_string_value(column);
    snprintf(number, 16, "%d", (int)json_integer_value(column));
    return number;
}

static const char *join_id(Inherited *self) {
    static const char *const ROLES[] = {"id", "id_2", "id_3", "id_4"};
    char number[16];
    for (int i = 0; i < 4 && has_column(self, ROLES[i]); i++)
        bytes_format(&self->id, "%s%s", i ? "," : "", column_text(self, ROLES[i], number));
    return self->id.size ? self->id.data : "none";
}

/* Names every column that the planner chose, so that it has nothing left to guess. A date in
 * several columns cannot be named, and is found again by its headers. */
static void name_columns(Inherited *self, ReadOptions *table) {
    bool is_long = chose(self, "layout", "long"), in_parts = has_column(self, "year");
    table->layout = choice_text(self, "layout");
    table->header = table->header ? table->header : flag_text(self, "header");
    ReadSettings own;
    ReadOptions written = {.separator =
                               choice(self, "separator") ? choice_text(self, "separator") : NULL,
                           .decimal = chose(self, "decimal", "comma") ? "comma" : table->decimal};
    if (read_settings_parse(&written, &own, &(Error){0})) {
        self->table.separator = own.separator;
        self->table.decimal = own.decimal;
    }
    table->decimal = NULL;
    self->table.unit_rows = (int)json_integer_value(
        json_object_get(json_object_get(self->report, "skipped"), "unit_row"));
    table->geometry = column_text(self, "geometry", self->columns[0]);
    if (!chose(self, "layout", "columns"))
        table->id = join_id(self);
    if (!is_long && !chose(self, "layout", "columns"))
        return;
    table->x = column_text(self, "x", self->columns[1]);
    table->y = column_text(self, "y", self->columns[2]);
    table->time = column_text(self, "time", self->columns[3]);
    if (!table->time && !in_parts)
        table->time = choice(self, "times") ? table->x : "none";
    if (!table->x && !table->geometry && !in_parts)
        table->x = "none";
}

static void read_options(const json_t *json, ReadOptions *options) {
    for (const ReadOption *option = READ_OPTIONS; option < READ_OPTIONS + READ_OPTION_COUNT;
         option++)
        *read_option_in(options, option) = json_string_value(json_object_get(json, option->name));
}

/* Format 1 kept no options, but its summary and its reader's choices show some of them. */
static void take_options(Inherited *self, const Summary *dataset, ReadOptions *stored) {
    json_t *options = json_object_get(self->report, "options");
    read_options(options, stored);
    snprintf(self->radius, sizeof self->radius, "%d", dataset->radius);
    stored->radius = stored->radius ? stored->radius : self->radius;
    stored->y_scale = stored->y_scale ? stored->y_scale : dataset->y_is_log ? "log" : "linear";
    stored->dayfirst = stored->dayfirst ? stored->dayfirst : flag_text(self, "dayfirst");
    stored->format = NULL;
    if (!options)
        stored->group = json_string_value(json_object_get(choice(self, "columns"), "group"));
}

static bool same_text(const char *first, const char *second) {
    return first && second ? cell_equal_folded(cell_of(first), cell_of(second)) : first == second;
}

static bool same_box(const char *first, const char *second, const Summary *dataset) {
    Box a, b;
    Error error;
    return first && second ? coordinates_parse_box("bbox", first, dataset, &a, &error) &&
                                 coordinates_parse_box("bbox", second, dataset, &b, &error) &&
                                 a.x0 == b.x0 && a.y0 == b.y0 && a.x1 == b.x1 && a.y1 == b.y1
                           : first == second;
}

/* Whether these options make the dataset's lines of its points, however they are written. */
static bool shapes_alike(const Inherited *self, const Summary *dataset,
                         const ReadOptions *options) {
    const ReadSettings *own = &self->settings;
    ReadSettings other;
    bool has_own_grid = read_settings_parse(options, &other, &(Error){0}) &&
                        other.grid_width == own->grid_width &&
                        other.grid_height == own->grid_height;
    return has_own_grid && (!other.has_kind || other.kind == dataset->kind) &&
           other.gap == own->gap && other.y_is_log == own->y_is_log &&
           other.radius == own->radius && other.normalize == own->normalize &&
           other.resample == own->resample && same_text(options->group, self->options.group) &&
           same_text(options->keep, self->options.keep) &&
           same_box(options->bbox, self->options.bbox, dataset);
}

bool inherited_agrees(const Inherited *self, const Summary *dataset, const json_t *options) {
    ReadOptions used = {0};
    read_options(options, &used);
    return shapes_alike(self, dataset, &used);
}

static bool check_shaping(const Inherited *self, const Summary *dataset, const ReadOption *option,
                          const char *text, Error *error) {
    ReadOptions changed = self->options;
    const char *own = option->offset == offsetof(ReadOptions, kind)
                          ? summary_kind_name(dataset->kind)
                          : *read_option_in(&changed, option);
    *read_option_in(&changed, option) = text;
    return shapes_alike(self, dataset, &changed) ||
           error_set(error, ERROR_PARAMETER,
                     "%s=%.100s does not apply: the dataset has %s%s%.100s, which a batch cannot "
                     "change. Leave it out, or upload the dataset again.",
                     option->name, text, own ? option->name : "no ", own ? "=" : "",
                     own ? own : option->name);
}

static bool override(Inherited *self, const Summary *dataset, const ReadOptions *given,
                     Error *error) {
    ReadOptions *table = &self->table.options;
    /* Another layout has other columns. */
    if (given->layout && !same_text(given->layout, table->layout))
        table->id = table->x = table->y = table->time = table->geometry = NULL;
    for (const ReadOption *option = READ_OPTIONS; option < READ_OPTIONS + READ_OPTION_COUNT;
         option++) {
        const char *text = *read_option_in(given, option);
        if (text && option->shapes_lines && !check_shaping(self, dataset, option, text, error))
            return false;
        if (text && !option->shapes_lines)
            *read_option_in(&self->options, option) = *read_option_in(table, option) = text;
    }
    /* The time follows x wherever the two were one column. */
    if (given->x && !given->time && !has_column(self, "time"))
        table->time = NULL;
    return true;
}

bool inherited_open(Inherited *self, const Summary *dataset, const ReadOptions *given,
                    Error *error) {
    *self = (Inherited){.report = summary_report(dataset),
                        .options = given ? *given : (ReadOptions){0}};
    if (!self->report)
        return error_memory(error);
    ReadOptions *options = &self->options;
    take_options(self, dataset, options);
    self->table = (TableRules){
        *options, .counts_times = chose(self, "times",
                                        "numbers seconds milliseconds microseconds nanoseconds")};
    if (chose(self, "layout", "long columns rows geometry")) {
        name_columns(self, &self->table.options);
        options->separator = options->decimal = options->header = NULL;
        options->id = options->x = options->y = options->time = options->geometry = NULL;
        /* It is what makes records of point features. */
        options->layout = chose(self, "format", "geojson") ? options->layout : NULL;
    } else {
        self->table.options.id = self->table.options.geometry = NULL;
    }
    return (!self->id.failed || error_memory(error)) &&
           read_settings_parse(options, &self->settings, error) &&
           (!given || override(self, dataset, given, error));
}

void inherited_clear(Inherited *self) {
    json_decref(self->report);
    bytes_clear(&self->id);
}
