/* The layouts are tried from the one whose signs are surest: a geometry column, headers that are an
 * axis, a pair of coordinates, and last a column for x with one or many columns of values. */
#include "server/read/table/planner.h"

#include "server/read/table/fields.h"
#include "server/read/table/grouping.h"
#include "server/read/table/named.h"
#include "server/read/table/plan_points.h"
#include "server/read/table/plan_wide.h"

static int find_type(const Table *table, ValueType type) {
    for (uint32_t i = 0; i < table->width; i++)
        if (table->columns[i].type == type)
            return (int)i;
    return NO_COLUMN;
}

static bool plan_geometry(Table *table) {
    Plan *plan = &table->plan;
    plan->layout = LAYOUT_GEOMETRY;
    return reading_forbid(table->reading, "x y time", "a table with a line in each row") &&
           (table->reading->options->id || grouping_choose_label(table, false));
}

/* Trips that are given by their two ends, as in pickup_longitude and dropoff_longitude. */
static bool find_ends(Table *table) {
    int found[2][2] = {{NO_COLUMN, NO_COLUMN}, {NO_COLUMN, NO_COLUMN}};
    for (uint32_t i = table->width; i-- > 0;) {
        Meaning meaning = table->columns[i].meaning;
        if ((meaning.role != ROLE_LONGITUDE && meaning.role != ROLE_LATITUDE) ||
            table->columns[i].type != TYPE_NUMBER)
            continue;
        if (meaning.end == END_NONE)
            return false;
        found[meaning.end == END_DESTINATION][meaning.role == ROLE_LATITUDE] = (int)i;
    }
    if (found[0][0] < 0 || found[0][1] < 0 || found[1][0] < 0 || found[1][1] < 0)
        return false;
    Plan *plan = &table->plan;
    plan->x = found[0][0];
    plan->y = found[0][1];
    plan->end_x = found[1][0];
    plan->end_y = found[1][1];
    return plan->degrees = true;
}

static bool choose_layout(Table *table, int time) {
    Plan *plan = &table->plan;
    const ReadOptions *options = table->reading->options;
    Layout wanted = table->reading->settings.layout;
    bool free_choice = !wanted && !options->x && !options->y && !options->time;
    if (plan->geometry != NO_COLUMN && table->columns[plan->geometry].type == TYPE_POINT) {
        plan->x = plan->y = plan->geometry;
        plan->geometry = NO_COLUMN;
        return plan_points(table, time);
    }
    if (plan->geometry == NO_COLUMN && (free_choice || wanted == LAYOUT_GEOMETRY))
        plan->geometry = find_type(table, TYPE_GEOMETRY);
    if (plan->geometry != NO_COLUMN ||
        ((free_choice || wanted == LAYOUT_GEOMETRY) && find_ends(table)))
        return (free_choice || wanted == LAYOUT_GEOMETRY ||
                reading_forbid(table->reading, "layout", "a geometry column")) &&
               plan_geometry(table);
    if (wanted == LAYOUT_GEOMETRY)
        return named_refuse(table, "No column holds WKT or a list of pairs. Name it with geometry");
    if (wanted == LAYOUT_ROWS || (free_choice && plan_headers_are_axis(table)))
        return plan_rows(table);
    return plan_points(table, time);
}

/* The columns that are drawn decide. Where they do not show the mark, any column of numbers may. */
static void choose_decimal(Table *table) {
    const Plan *plan = &table->plan;
    uint32_t points[2] = {0, 0}, commas[2] = {0, 0}, value = 0;
    for (int i = 0; i < (int)table->width; i++) {
        const Column *column = &table->columns[i];
        bool is_value = value < plan->value_count && plan->values[value] == i;
        bool drawn = is_value || i == plan->x || i == plan->y || i == plan->times.column;
        value += is_value;
        if (column->type == TYPE_NUMBER && (drawn || column->meaning.role != ROLE_ID)) {
            points[!drawn] += column->point_votes;
            commas[!drawn] += column->comma_votes;
        }
    }
    int voters = points[0] + commas[0] == 0;
    DecimalMark shown = points[voters] >= commas[voters] ? MARK_POINT : MARK_COMMA;
    DecimalMark given = table->reading->settings.decimal;
    /* Programs separate cells with semicolons where the comma is the decimal mark. */
    table->decimal = (NumberFormat){given                             ? given
                                    : points[voters] + commas[voters] ? shown
                                                                      : MARK_UNKNOWN,
                                    .expect_point = table->separator != ';'};
}

static void report_role(const Table *table, const char *role, int column) {
    Report *report = &table->reading->report;
    if (column == NO_COLUMN)
        return;
    if (table->columns[column].name.size)
        report_column(report, role, table->columns[column].name);
    else
        report_column_number(report, role, column + 1);
}

static void report_plan(const Table *table) {
    static const char *const ids[MOST_ID_COLUMNS] = {"id", "id_2", "id_3", "id_4"};
    static const char *const parts[DATE_PARTS] = {"year", "month",  "day",
                                                  "hour", "minute", "second"};
    const Plan *plan = &table->plan;
    report_choice(&table->reading->report, "layout", read_settings_layout_name(plan->layout));
    for (int i = 0; i < plan->id_count && i < MOST_ID_COLUMNS; i++)
        report_role(table, ids[i], plan->id[i]);
    report_role(table, "x",
                plan->x == plan->y || (plan->x_from_times && plan->times.in_parts) ? NO_COLUMN
                                                                                   : plan->x);
    report_role(table, plan->x == plan->y ? "geometry" : "y", plan->y);
    report_role(table, "end_x", plan->end_x);
    report_role(table, "end_y", plan->end_y);
    report_role(table, "time",
                plan->x_from_times || plan->times.in_parts ? NO_COLUMN : plan->times.column);
    for (int i = 0; plan->times.in_parts && i < DATE_PARTS; i++)
        report_role(table, parts[i], plan->times.parts[i]);
    report_role(table, "time_of_day", plan->times.clock);
    report_role(table, "geometry", plan->geometry);
    report_role(table, "group", plan->group);
    if (plan->value_count) {
        report_role(table, "first_value", plan->values[0]);
        report_role(table, "last_value", plan->values[plan->value_count - 1]);
    }
}

bool planner_choose(Table *table) {
    Plan *plan = &table->plan;
    *plan = (Plan){.times = {.column = NO_COLUMN, .clock = NO_COLUMN},
                   .end_x = NO_COLUMN,
                   .end_y = NO_COLUMN,
                   .row_id = NO_COLUMN};
    int time;
    if (!named_resolve(table, &time) || !choose_layout(table, time))
        return false;
    choose_decimal(table);
    report_plan(table);
    return true;
}
