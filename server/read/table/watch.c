#include "server/read/table/watch.h"

#include "server/read/table/fields.h"

static bool is_suspect(const Table *table, int index) {
    const Column *column = &table->columns[index];
    const Plan *plan = &table->plan;
    for (int i = 0; i < plan->id_count; i++)
        if (plan->id[i] == index)
            return false;
    bool whole = column->type == TYPE_NUMBER && !column->fractional;
    return column->constant && index != plan->group && index != plan->x && index != plan->y &&
           !when_uses(&plan->when, index) && (column->type == TYPE_TEXT || whole);
}

bool watch_start(Table *table) {
    Watch *watch = &table->watch;
    watch->key = NAN;
    if (table->reading->options->id || !preview_is_full(&table->preview))
        return true;
    /* Those with the name of an id come first, since there is room for only a few. */
    for (int named = 1; named >= 0; named--)
        for (uint32_t i = 0; i < table->width && watch->suspect_count < MOST_SUSPECTS; i++)
            if ((table->columns[i].meaning.role == ROLE_ID) == named && is_suspect(table, (int)i)) {
                watch->texts[watch->suspect_count] = row_cell(table->data, (int)i);
                watch->suspects[watch->suspect_count++] = (int)i;
            }
    for (size_t i = 0; table->plan.row_id != NO_COLUMN && i < table->data_count; i++) {
        Cell id = row_cell(&table->data[i], table->plan.row_id);
        uint32_t index;
        if (id.size && !name_table_add(&watch->row_ids, id, &index, table->reading->error))
            return false;
    }
    return true;
}

bool watch_check(Table *table, const Row *row, uint32_t line, double key) {
    Watch *watch = &table->watch;
    int row_id = table->plan.row_id;
    if (row->number > table->data[table->data_count - 1].number &&
        name_table_find(&watch->row_ids, row_cell(row, row_id)) != NAME_ABSENT)
        return fields_refuse(table, row, row_id,
                             "comes again, though the column had seemed to number the rows. Name "
                             "the column that tells the lines apart with id.");
    double step = line == watch->line ? key - watch->key : NAN;
    for (int i = 0; i < watch->suspect_count; i++) {
        if (cell_equal(row_cell(row, watch->suspects[i]), watch->texts[i]))
            continue;
        if (step * watch->step < 0)
            return fields_refuse(table, row, watch->suspects[i],
                                 "seems to start another line, though the column had one value "
                                 "until there. Name the column that tells the lines apart with "
                                 "id (several as id=a,b), or pass id=none.");
        watch->suspects[i] = watch->suspects[--watch->suspect_count];
        watch->texts[i--] = watch->texts[watch->suspect_count];
    }
    watch->line = line;
    watch->key = isnan(key) ? watch->key : key;
    /* Only where time or x keeps one way does turning back mean anything. */
    if (step * watch->step < 0 && row->number <= table->data[table->data_count - 1].number)
        watch->suspect_count = 0;
    watch->step = step > 0 || step < 0 ? step : watch->step;
    return true;
}
