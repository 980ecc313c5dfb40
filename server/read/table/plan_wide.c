#include "server/read/table/plan_wide.h"

#include "server/base/array.h"
#include "server/read/table/grouping.h"
#include "server/read/table/header.h"
#include "server/read/table/named.h"

static bool is_label(const Table *table, int index) {
    const Column *column = &table->columns[index];
    Meaning meaning = column->meaning;
    if (meaning.role == ROLE_INDEX)
        return column->direction || index == 0;
    /* Among dozens of columns of numbers, ID is Idaho unless it counts the rows. */
    if (meaning.rank == ID_PLAIN && table->width > 24 && !column->direction && index != 0)
        meaning.role = ROLE_NONE;
    return index == table->plan.group ||
           (meaning.role == ROLE_ID && meaning.rank >= ID_SUFFIX && !column->fractional);
}

bool plan_is_measure(const Table *table, int column) {
    return table->columns[column].type == TYPE_NUMBER && !plan_uses(&table->plan, column) &&
           !is_label(table, column);
}

static AxisType axis_type(const Table *table, int index) {
    Cell name = table->columns[index].name;
    return index == table->plan.group || plan_uses(&table->plan, index) ? AXIS_NONE
                                                                        : header_axis_type(&name);
}

/* The kind of axis that most headers are, and how many of them. */
static AxisType commonest_axis(const Table *table, uint32_t *count) {
    uint32_t tally[AXIS_MONTH + 1] = {0};
    for (uint32_t i = 0; i < table->width; i++)
        if (table->columns[i].type == TYPE_NUMBER || table->columns[i].type == TYPE_MISSING)
            tally[axis_type(table, (int)i)]++;
    AxisType best = AXIS_NUMBER;
    for (AxisType type = AXIS_DATE; type <= AXIS_MONTH; type++)
        best = tally[type] > tally[best] ? type : best;
    *count = tally[best];
    /* A batch may bring a single step. */
    return tally[best] >= (table->reading->table_rules ? 1 : 2) ? best : AXIS_NONE;
}

bool plan_headers_are_axis(const Table *table) {
    uint32_t count, measures = 0, labels = 0;
    AxisType type = commonest_axis(table, &count);
    bool has_x = false;
    for (int i = 0; type != AXIS_NONE && i < (int)table->width; i++) {
        const Column *column = &table->columns[i];
        Role role = column->meaning.role;
        if (axis_type(table, i) == type)
            continue;
        bool is_x = time_columns_score(column) || role == ROLE_X ||
                    (role >= ROLE_STEP && role != ROLE_YEAR);
        has_x |= is_x;
        measures += !is_x && role != ROLE_YEAR && plan_is_measure(table, i);
        labels += !is_x && !column->constant && (column->type == TYPE_TEXT || role == ROLE_ID);
    }
    /* Beside a column for x, numbers in the header name sensors or years. */
    if (type == AXIS_NUMBER && has_x && !labels && !table->plan.id_count)
        return false;
    return type != AXIS_NONE && count > measures;
}

/* A column that is empty in the preview may have numbers later. */
static bool may_hold_values(const Table *table, int index) {
    const Column *column = &table->columns[index];
    return plan_is_measure(table, index) ||
           (column->type == TYPE_MISSING && !plan_uses(&table->plan, index) &&
            !is_label(table, index) && (column->name.size || (uint32_t)index < table->full_row));
}

/* Takes the columns under headers of that type, or with AXIS_NONE all that hold values. */
static bool take_values(Table *table, AxisType type) {
    int *values = NULL;
    uint32_t count = 0;
    if (!array_resize(&values, table->width, sizeof *values, table->reading->error))
        return false;
    for (int i = 0; i < (int)table->width; i++)
        if (type == AXIS_NONE ? may_hold_values(table, i) : axis_type(table, i) == type)
            values[count++] = i;
    table->plan.values = values;
    table->plan.value_count = count;
    return count || named_refuse(table, "No column holds numbers to draw. If the table is split "
                                        "wrongly, pass separator, header or decimal");
}

bool plan_rows(Table *table) {
    Plan *plan = &table->plan;
    uint32_t count;
    AxisType type = commonest_axis(table, &count);
    plan->layout = LAYOUT_ROWS;
    plan->headers_are_x = type != AXIS_NONE;
    if (!reading_forbid(table->reading, "x y time", "layout=rows"))
        return false;
    /* A first column such as "year" or "sensor" names the line, though it holds numbers. */
    Role first = table->columns[0].meaning.role;
    bool named_first = type == AXIS_NONE && !table->reading->options->id && plan->group != 0 &&
                       !table->columns[0].fractional && (first == ROLE_YEAR || first == ROLE_ID);
    if (named_first)
        plan->id[plan->id_count++] = 0;
    return take_values(table, type) &&
           (table->reading->options->id || named_first || grouping_choose_label(table, true));
}

bool plan_columns(Table *table) {
    Plan *plan = &table->plan;
    plan->layout = LAYOUT_COLUMNS;
    if (plan->id_count && table->reading->options->id)
        return reading_forbid(table->reading, "id", "layout=columns");
    plan->id_count = 0;
    if (!table->header.count && plan->x > 0 && !table->reading->options->x)
        report_warn(&table->reading->report,
                    "The table has no header, so column %d was taken as x, and each other column "
                    "as a line. Pass x and y to read it another way.",
                    plan->x + 1);
    return reading_forbid(table->reading, "y group", "a table with a line in each column") &&
           take_values(table, AXIS_NONE);
}
