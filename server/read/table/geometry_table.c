#include "server/read/table/geometry_table.h"

#include "server/read/table/fields.h"
#include "server/read/table/keep.h"
#include "server/read/values/geometry.h"

bool geometry_table_start(Table *table) {
    bool named = table->plan.geometry == NO_COLUMN;
    table->reading->traits.degrees = named ? DEGREES_YES : DEGREES_IF_THEY_FIT;
    return true;
}

static bool add_ends(Table *table, const Row *row, uint32_t line) {
    const Plan *plan = &table->plan;
    Point from, to;
    return fields_number(table, row, plan->x, &from.x) &&
           fields_number(table, row, plan->y, &from.y) &&
           fields_number(table, row, plan->end_x, &to.x) &&
           fields_number(table, row, plan->end_y, &to.y) &&
           reading_add_point(table->reading, line, from) &&
           reading_add_point(table->reading, line, to);
}

static bool add_geometry(Table *table, const Row *row, uint32_t line) {
    Reading *reading = table->reading;
    GeometryWalk walk = {.rest = cell_trim(row_cell(row, table->plan.geometry))};
    if (cell_is_missing(walk.rest))
        return true;
    Point point;
    for (GeometryStep step; (step = geometry_next(&walk, &point)) != GEOMETRY_END;) {
        if (step == GEOMETRY_MALFORMED)
            return fields_refuse(table, row, table->plan.geometry,
                                 "is not a whole WKT line or polygon, or a list of [x, y] pairs. "
                                 "It may be cut short: spreadsheets keep only 32,767 characters of "
                                 "a cell. Convert curves and WKB with ogr2ogr -nlt "
                                 "CONVERT_TO_LINEAR.");
        if (step == GEOMETRY_POINT)
            reading->report.skipped[SKIP_NOT_A_LINE]++;
        else if ((step == GEOMETRY_FIRST &&
                  !builder_break(&reading->builder, line, reading->error)) ||
                 !reading_add_point(reading, line, point))
            return false;
    }
    return true;
}

bool geometry_table_add(Table *table, const Row *row) {
    uint32_t line;
    return builder_open_line(&table->reading->builder, &line, table->reading->error) &&
           (table->plan.geometry == NO_COLUMN ? add_ends(table, row, line)
                                              : add_geometry(table, row, line)) &&
           fields_close_line(table, row) && keep_row(table, row, line);
}
