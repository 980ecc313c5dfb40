#include "server/read/table/wide_table.h"

#include "server/base/array.h"
#include "server/read/table/fields.h"
#include "server/read/table/header.h"
#include "server/read/table/id_check.h"
#include "server/read/table/keep.h"

#include <stdlib.h>

/* In a few rows, one bad cell makes a column look like remarks. The dataset knows if it is a line.
 */
static bool name_text_columns(Table *table) {
    Builder *builder = &table->reading->builder;
    for (uint32_t i = 0, line; i < table->width; i++) {
        const Column *column = &table->columns[i];
        if (column->type == TYPE_NUMBER || column->type == TYPE_MISSING || !column->name.size ||
            plan_uses(&table->plan, (int)i) ||
            name_table_find(&builder->ids, column->name) != NAME_ABSENT)
            continue;
        if (!builder_open_line(builder, &line, table->reading->error) ||
            !builder_close_line(builder, column->name, 0, table->reading->error))
            return false;
        builder->pending[line].holds_text = true;
    }
    return true;
}

bool wide_columns_start(Table *table) {
    Reading *reading = table->reading;
    Builder *builder = &reading->builder;
    const Plan *plan = &table->plan;
    reading->traits.is_series = true;
    reading->traits.has_x_list = plan->x_from_times && !reading->is_batch;
    reading->traits.order = plan->x_from_times ? ORDER_BY_X : ORDER_OF_FILE;
    uint32_t line;
    /* No column has the empty id, so the list of every x takes it. */
    if (reading->traits.has_x_list &&
        !builder_find_line(builder, CELL_EMPTY, &line, reading->error))
        return false;
    for (uint32_t i = 0; i < plan->value_count; i++)
        if (!builder_open_line(builder, &line, reading->error) ||
            !builder_close_line(builder, table->columns[plan->values[i]].name,
                                (uint64_t)plan->values[i] + 1, reading->error))
            return false;
    if (reading->table_rules && !name_text_columns(table))
        return false;
    table->broken = calloc(plan->value_count + 1, sizeof *table->broken);
    return (table->broken || error_memory(reading->error)) && id_check_start(table);
}

/* A column that was empty in the preview may turn out to hold remarks. */
static bool read_column_value(Table *table, const Row *row, int index, uint32_t line, double *y) {
    Column *column = &table->columns[index];
    *y = NAN;
    if (column->type == TYPE_MISSING) {
        ValueType type = value_type(row_cell(row, index), false);
        column->type = table->reading->builder.pending[line].size ? TYPE_NUMBER : type;
        if (column->type != TYPE_MISSING && column->type != TYPE_NUMBER)
            report_warn(&table->reading->report, "Column %s holds text, and is not drawn.",
                        fields_label(table, index).text);
    }
    return column->type != TYPE_NUMBER || fields_number(table, row, index, y);
}

bool wide_columns_add(Table *table, const Row *row) {
    Reading *reading = table->reading;
    Builder *builder = &reading->builder;
    const Plan *plan = &table->plan;
    bool timed = plan->x_from_times, ruled = reading->traits.has_x_list;
    double x = (double)table->rows - 1;
    if (timed ? !fields_time(table, row, &x)
              : plan->x != NO_COLUMN && !fields_number(table, row, plan->x, &x))
        return false;
    if (timed && isnan(x)) {
        reading->report.skipped[SKIP_MISSING_TIME]++;
        return true;
    }
    if (!id_check_row(table, row, 0, x) ||
        (ruled && !builder_add(builder, 0, x, NAN, 0, reading->error)))
        return false;
    for (uint32_t i = 0; i < plan->value_count; i++) {
        uint32_t line = i + ruled;
        double y;
        if (!read_column_value(table, row, plan->values[i], line, &y))
            return false;
        bool missing = isnan(x) || isnan(y);
        reading->report.skipped[SKIP_MISSING_VALUE] += missing;
        bool needed = !missing || reading->is_batch ||
                      (!ruled && !table->broken[i] && builder->pending[line].size);
        table->broken[i] = missing;
        if (needed && !builder_add(builder, line, x, missing ? NAN : y, 0, reading->error))
            return false;
    }
    return true;
}

static bool read_axis(Table *table) {
    Reading *reading = table->reading;
    const Plan *plan = &table->plan;
    Cell first = table->columns[plan->values[0]].name;
    AxisType type = header_axis_type(&first);
    TimeForm form = type == AXIS_DATE    ? TIME_WRITTEN
                    : type == AXIS_MONTH ? TIME_MONTH
                                         : TIME_COUNTED;
    Timeline timeline = {.form = form, .order = reading->settings.date_order};
    /* Headers such as 0.125 are written by a program, whatever the cells have. */
    NumberFormat decimal = {reading->settings.decimal, .expect_point = true};
    for (uint32_t i = 0; i < plan->value_count; i++) {
        Cell name = table->columns[plan->values[i]].name;
        header_axis_type(&name);
        if (timeline_read(&timeline, &decimal, name, i, &table->axis[i]) != VALUE_OK)
            return error_set(reading->error, ERROR_UNREADABLE,
                             "The header %s is not written as the others are. Write them all one "
                             "way, or pass decimal or dayfirst.",
                             fields_label(table, plan->values[i]).text);
    }
    return form == TIME_COUNTED ||
           timeline_finish(&timeline, table->axis, plan->value_count, true,
                           &reading->traits.x_is_time, &reading->report, reading->error);
}

typedef struct {
    double x;
    int column;
} Station;

static int compare_stations(const void *a, const void *b) {
    const Station *left = a, *right = b;
    int order = array_compare_doubles(&left->x, &right->x);
    return order ? order : left->column - right->column;
}

/* Puts the columns in order of time once, so that no line needs sorting. */
static bool sort_axis(Table *table) {
    Plan *plan = &table->plan;
    Station *stations = calloc(plan->value_count + 1, sizeof *stations);
    if (!stations)
        return error_memory(table->reading->error);
    for (uint32_t i = 0; i < plan->value_count; i++)
        stations[i] = (Station){table->axis[i], plan->values[i]};
    qsort(stations, plan->value_count, sizeof *stations, compare_stations);
    for (uint32_t i = 0; i < plan->value_count; i++) {
        table->axis[i] = stations[i].x;
        plan->values[i] = stations[i].column;
    }
    free(stations);
    return true;
}

bool wide_rows_start(Table *table) {
    const Plan *plan = &table->plan;
    table->reading->traits.is_series = true;
    if (!array_resize(&table->axis, plan->value_count, sizeof(double), table->reading->error))
        return false;
    for (uint32_t i = 0; i < plan->value_count; i++)
        table->axis[i] = i;
    return !plan->headers_are_x || (read_axis(table) && sort_axis(table));
}

bool wide_rows_add(Table *table, const Row *row) {
    const Plan *plan = &table->plan;
    uint32_t line;
    if (!builder_open_line(&table->reading->builder, &line, table->reading->error))
        return false;
    for (uint32_t i = 0; i < plan->value_count; i++) {
        Point point = {table->axis[i], NAN};
        if (!fields_number(table, row, plan->values[i], &point.y) ||
            !reading_add_point(table->reading, line, point))
            return false;
    }
    return fields_close_line(table, row) && keep_row(table, row, line);
}
