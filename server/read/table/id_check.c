#include "server/read/table/id_check.h"

#include "server/read/table/fields.h"

static bool is_suspect(const Table *table, int index) {
    const Column *column = &table->columns[index];
    const Plan *plan = &table->plan;
    for (int i = 0; i < plan->id_count; i++)
        if (plan->id[i] == index)
            return false;
    bool whole = column->type == TYPE_NUMBER && !column->fractional;
    return column->constant && index != plan->group && index != plan->x && index != plan->y &&
           !time_columns_include(&plan->times, index) && (column->type == TYPE_TEXT || whole);
}

bool id_check_start(Table *table) {
    IdCheck *id_check = &table->id_check;
    id_check->key = NAN;
    if (table->reading->options->id || !preview_is_full(&table->preview))
        return true;
    /* Those with the name of an id come first, since there is room for only a few. */
    for (int named = 1; named >= 0; named--)
        for (uint32_t i = 0; i < table->width && id_check->suspect_count < MOST_SUSPECTS; i++)
            if ((table->columns[i].meaning.role == ROLE_ID) == named && is_suspect(table, (int)i)) {
                id_check->texts[id_check->suspect_count] = row_cell(table->data, (int)i);
                id_check->suspects[id_check->suspect_count++] = (int)i;
            }
    for (size_t i = 0; table->plan.row_id != NO_COLUMN && i < table->data_count; i++) {
        Cell id = row_cell(&table->data[i], table->plan.row_id);
        uint32_t index;
        if (id.size && !name_table_add(&id_check->row_ids, id, &index, table->reading->error))
            return false;
    }
    return true;
}

bool id_check_examine(Table *table, const Row *row, uint32_t line, double key) {
    IdCheck *id_check = &table->id_check;
    int row_id = table->plan.row_id;
    if (row->number > table->data[table->data_count - 1].number &&
        name_table_find(&id_check->row_ids, row_cell(row, row_id)) != NAME_ABSENT)
        return fields_refuse(table, row, row_id,
                             "comes again, though the column had seemed to number the rows. Name "
                             "the column that tells the lines apart with id.");
    double step = line == id_check->line ? key - id_check->key : NAN;
    for (int i = 0; i < id_check->suspect_count; i++) {
        if (cell_equal(row_cell(row, id_check->suspects[i]), id_check->texts[i]))
            continue;
        if (step * id_check->step < 0)
            return fields_refuse(table, row, id_check->suspects[i],
                                 "seems to start another line, though the column had one value "
                                 "until there. Name the column that tells the lines apart with "
                                 "id (several as id=a,b), or pass id=none.");
        id_check->suspects[i] = id_check->suspects[--id_check->suspect_count];
        id_check->texts[i--] = id_check->texts[id_check->suspect_count];
    }
    id_check->line = line;
    id_check->key = isnan(key) ? id_check->key : key;
    /* Only where time or x keeps one way does turning back mean anything. */
    if (step * id_check->step < 0 && row->number <= table->data[table->data_count - 1].number)
        id_check->suspect_count = 0;
    id_check->step = step > 0 || step < 0 ? step : id_check->step;
    return true;
}
