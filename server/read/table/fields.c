#include "server/read/table/fields.h"

#include <inttypes.h>
#include <stdio.h>

Label fields_label(const Table *table, int column) {
    Label label;
    Cell name = table->columns[column].name;
    if (name.size)
        snprintf(label.text, sizeof label.text, "\"%.*s\"", CELL_SHOWN(name));
    else
        snprintf(label.text, sizeof label.text, "%d", column + 1);
    return label;
}

bool fields_refuse(const Table *table, const Row *row, int column, const char *complaint) {
    Cell cell = row_cell(row, column);
    return error_set(table->reading->error, ERROR_UNREADABLE,
                     "%s %" PRIu64 ", column %s: \"%.*s\" %s", table->keys ? "Record" : "Row",
                     row->number, fields_label(table, column).text, CELL_SHOWN(cell), complaint);
}

bool fields_refuse_number(const Table *table, const Row *row, int column, ValueStatus status) {
    const char *complaint = "is not a number. Correct it, leave it empty if it is missing, or "
                            "choose other columns with x and y.";
    if (status == VALUE_AMBIGUOUS)
        complaint = "may have a decimal mark or a thousands separator. Pass decimal=point or "
                    "decimal=comma.";
    else if (status == VALUE_INCONSISTENT)
        complaint = table->decimal.mark == MARK_POINT
                        ? "does not fit the decimal point that the numbers are read with. Write "
                          "them all one way, or pass decimal=comma."
                        : "does not fit the decimal comma that the numbers are read with. Write "
                          "them all one way, or pass decimal=point.";
    return fields_refuse(table, row, column, complaint);
}

bool fields_time(Table *table, const Row *row, double *seconds) {
    TimeColumns *times = &table->plan.times;
    int culprit;
    ValueStatus status = time_columns_read(times, &table->decimal, row,
                                           table->reading->builder.count, seconds, &culprit);
    if (status <= VALUE_MISSING)
        return true;
    TimeForm form = times->timeline.form;
    if (status != VALUE_MALFORMED && (form == TIME_COUNTED || form == TIME_SERIAL))
        return fields_refuse_number(table, row, culprit, status);
    if (status == VALUE_INCONSISTENT)
        return fields_refuse(table, row, culprit,
                             times->timeline.order == DATES_DAY_FIRST
                                 ? "is month-first, but the dates are read as day-first. Write "
                                   "them all one way, or pass dayfirst=false."
                                 : "is day-first, but the dates are read as month-first. Write "
                                   "them all one way, or pass dayfirst=true.");
    return fields_refuse(
        table, row, culprit,
        "is not a time of the form that the column has. Write all times as ISO "
        "8601 (2024-01-31T12:00:00Z) or all as Unix time, or choose another column "
        "with time, or pass time=none.");
}

bool fields_id(Table *table, const Row *row, Cell *id) {
    const Plan *plan = &table->plan;
    *id = plan->id_count ? row_cell(row, plan->id[0]) : CELL_EMPTY;
    if (plan->id_count < 2)
        return true;
    Bytes *joined = &table->id;
    joined->size = 0;
    for (int i = 0; i < plan->id_count; i++) {
        Cell part = row_cell(row, plan->id[i]);
        if (joined->size && part.size)
            bytes_text(joined, " / ");
        bytes_append(joined, part.text, part.size);
    }
    *id = (Cell){joined->data, (uint32_t)joined->size};
    return !joined->failed || error_memory(table->reading->error);
}

bool fields_close_line(Table *table, const Row *row) {
    Reading *reading = table->reading;
    Cell id;
    return fields_id(table, row, &id) &&
           builder_close_line(&reading->builder, id, table->rows, reading->error);
}
