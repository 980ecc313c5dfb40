#include "server/read/table/keep.h"

#include "server/base/array.h"
#include "server/read/table/named.h"

#include <stdio.h>

/* A column with no name, or with that of an earlier one, goes by its number. */
static bool add_column(Table *table, int index, Cell name, bool optional) {
    Kept *kept = &table->reading->builder.kept;
    Error *error = table->reading->error;
    char numbered[32];
    for (uint32_t i = 0; i < table->kept_count; i++)
        if (table->kept[i].index == index)
            return true;
    name = cell_trim(name);
    if (name.size == 0 || name_table_find(&kept->names, name) != NAME_ABSENT) {
        snprintf(numbered, sizeof numbered, "column_%d", index + 1);
        for (int again = 2; name_table_find(&kept->names, cell_of(numbered)) != NAME_ABSENT;
             again++)
            snprintf(numbered, sizeof numbered, "column_%d_%d", index + 1, again);
        name = cell_of(numbered);
    }
    if (!array_resize(&table->kept, (size_t)table->kept_count + 1, sizeof *table->kept, error))
        return false;
    table->kept[table->kept_count].index = index;
    return kept_find_column(kept, name, optional, &table->kept[table->kept_count++].column, error);
}

/* The parts of an id that has several tell lines apart in ways that the whole does not. */
static bool is_spare(const Table *table, int index) {
    const Plan *plan = &table->plan;
    for (int i = 0; plan->id_count > 1 && i < plan->id_count; i++)
        if (plan->id[i] == index)
            return true;
    for (uint32_t i = 0; i < plan->value_count; i++)
        if (plan->values[i] == index)
            return false;
    return !plan_uses(plan, index) && index != plan->geometry && index != plan->end_x &&
           index != plan->end_y;
}

bool keep_choose(Table *table) {
    Reading *reading = table->reading;
    const char *list = reading->options->keep;

    table->kept_width = table->width;
    if (!list)
        return true;
    if (table->plan.layout == LAYOUT_COLUMNS)
        return reading_forbid(reading, "keep", "a table with a column for each line");
    for (int i = 0; reading->settings.keep_all && i < (int)table->width; i++)
        if (is_spare(table, i) && !add_column(table, i, table->columns[i].name, true))
            return false;
    if (reading->settings.keep_all)
        return true;
    int index = named_find(table, cell_of(list));
    if (index != NO_COLUMN)
        return add_column(table, index, table->columns[index].name, false);
    for (Cell name; kept_next_name(&list, &name);)
        if (!named_column(table, "keep", name, &index) ||
            !add_column(table, index, table->columns[index].name, false))
            return false;
    return true;
}

/* Records may bring fields that the first ones lack. */
static bool add_later_fields(Table *table) {
    for (; table->kept_width < table->keys->names.count; table->kept_width++)
        if (!add_column(table, (int)table->kept_width,
                        name_table_at(table->keys, table->kept_width), true))
            return false;
    return true;
}

bool keep_row(Table *table, const Row *row, uint32_t line) {
    Reading *reading = table->reading;
    if (table->keys && reading->settings.keep_all && !add_later_fields(table))
        return false;
    for (uint32_t i = 0; i < table->kept_count; i++)
        if (!kept_set(&reading->builder.kept, table->kept[i].column, line,
                      row_cell(row, table->kept[i].index), reading->error))
            return false;
    return table->plan.group == NO_COLUMN ||
           builder_set_group(&reading->builder, line, row_cell(row, table->plan.group),
                             reading->error);
}
