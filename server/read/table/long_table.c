#include "server/read/table/long_table.h"

#include "server/read/table/fields.h"
#include "server/read/table/id_check.h"
#include "server/read/table/keep.h"
#include "server/read/values/geometry.h"

/* People and map sites put the latitude first, unless the column's name has it otherwise. */
static void choose_pair_order(Table *table) {
    Plan *plan = &table->plan;
    Cell name = table->columns[plan->x].name;
    Point pair;
    plan->latitude_first = plan->degrees && !cell_drop_prefix(&name, "lon") &&
                           !cell_drop_prefix(&name, "lng") && !cell_drop_prefix(&name, "x");
    for (size_t i = 0; plan->latitude_first && i < table->data_count; i++)
        if (geometry_pair(cell_trim(row_cell(&table->data[i], plan->x)), &pair)) {
            report_warn(&table->reading->report,
                        "Column %s was read as latitude, longitude. If it is the other way round, "
                        "name it lon_lat.",
                        fields_label(table, plan->x).text);
            break;
        }
}

bool long_table_start(Table *table) {
    const Plan *plan = &table->plan;
    Reading *reading = table->reading;
    reading->builder.has_times = plan->times.column != NO_COLUMN && !plan->x_from_times;
    reading->traits.order = reading->builder.has_times ? ORDER_BY_TIME
                            : plan->x_from_times       ? ORDER_BY_X
                                                       : ORDER_OF_FILE;
    if (plan->degrees)
        reading->traits.degrees = plan->x == plan->y ? DEGREES_IF_THEY_FIT : DEGREES_YES;
    if (plan->x == plan->y)
        choose_pair_order(table);
    return id_check_start(table);
}

static bool read_point_cell(Table *table, const Row *row, Point *point) {
    GeometryWalk walk = {.rest = cell_trim(row_cell(row, table->plan.x))};
    Point second;
    if (cell_is_missing(walk.rest))
        return true;
    if (geometry_pair(walk.rest, &second)) {
        *point = table->plan.latitude_first ? (Point){second.y, second.x} : second;
        return true;
    }
    GeometryStep step = geometry_next(&walk, point);
    return step == GEOMETRY_END ||
           (step == GEOMETRY_POINT && geometry_next(&walk, &second) == GEOMETRY_END) ||
           fields_refuse(table, row, table->plan.x, "is not a point, as the others are.");
}

static bool read_point(Table *table, const Row *row, Point *point, double *time) {
    const Plan *plan = &table->plan;
    if (plan->times.column != NO_COLUMN && !fields_time(table, row, time))
        return false;
    if (plan->x == plan->y)
        return read_point_cell(table, row, point);
    if (plan->x_from_times)
        point->x = *time;
    else if (plan->x != NO_COLUMN && !fields_number(table, row, plan->x, &point->x))
        return false;
    return fields_number(table, row, plan->y, &point->y);
}

/* Without ids, the lines are numbered. */
static bool find_line(Table *table, Cell id, uint32_t *line) {
    Builder *builder = &table->reading->builder;
    Error *error = table->reading->error;
    if (table->plan.id_count)
        return builder_find_line(builder, id, line, error);
    if (!table->line_is_open &&
        !(builder_open_line(builder, &table->line, error) &&
          builder_close_line(builder, CELL_EMPTY, builder->pending_count, error)))
        return false;
    table->line_is_open = true;
    *line = table->line;
    return true;
}

static bool add_point(Table *table, uint32_t line, Point point, double time) {
    Reading *reading = table->reading;
    Builder *builder = &reading->builder;
    Order order = reading->traits.order;
    bool counted = table->plan.x == NO_COLUMN;
    if (counted)
        point.x = builder->pending[line].size;
    if (order != ORDER_OF_FILE && isnan(time)) {
        reading->report.skipped[SKIP_MISSING_TIME]++;
        return true;
    }
    if (!isnan(point.x) && !isnan(point.y))
        return builder_add(builder, line, point.x, point.y, time, reading->error);
    reading->report.skipped[SKIP_MISSING_VALUE]++;
    /* A break keeps its x, by which it is put in order. A timed track goes on. */
    return (order == ORDER_BY_TIME && !counted) ||
           builder_add(builder, line, point.x, NAN, time, reading->error);
}

bool long_table_add_point(Table *table, const Row *row, Point point, double time) {
    Reading *reading = table->reading;
    const Plan *plan = &table->plan;
    Cell id;
    uint32_t line;
    if (!fields_id(table, row, &id))
        return false;
    if (id.size == 0) {
        bool vacant = isnan(point.x) && isnan(point.y) && isnan(time);
        if (vacant && plan->x != NO_COLUMN) {
            table->line_is_open = false;
            return true;
        }
        if (plan->id_count) {
            reading->report.skipped[SKIP_MISSING_ID] += !vacant;
            return true;
        }
    }
    return find_line(table, id, &line) &&
           id_check_row(table, row, line, isnan(time) ? point.x : time) &&
           keep_row(table, row, line) && add_point(table, line, point, time);
}

bool long_table_add(Table *table, const Row *row) {
    Point point = {NAN, NAN};
    double time = NAN;
    return read_point(table, row, &point, &time) && long_table_add_point(table, row, point, time);
}
