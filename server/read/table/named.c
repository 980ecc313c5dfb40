#include "server/read/table/named.h"

#include "server/read/table/fields.h"

#include <stdio.h>

ColumnList named_list(const Table *table) {
    ColumnList list = {""};
    size_t used = 0;
    if (!table->header.count) {
        snprintf(list.text, sizeof list.text, "numbered 1 to %u, with no header", table->width);
        return list;
    }
    for (uint32_t i = 0; i < table->width; i++) {
        Label label = fields_label(table, (int)i);
        bool fits = used + strlen(label.text) + 16 < sizeof list.text;
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s", i ? ", " : "",
                                 fits ? label.text : "and more");
        if (!fits)
            break;
    }
    return list;
}

int named_find(const Table *table, Cell wanted) {
    bool (*const tests[])(Cell, Cell) = {cell_equal, cell_equal_folded, meaning_same_name};
    wanted = cell_trim(wanted);
    for (int test = 0; test < 3 && wanted.size; test++)
        for (uint32_t i = 0; i < table->width; i++)
            if (tests[test](cell_trim(table->columns[i].name), wanted))
                return (int)i;
    double number;
    if (number_plain(wanted, &number) && number >= 1 && number <= table->width &&
        number == floor(number))
        return (int)number - 1;
    return NO_COLUMN;
}

bool named_column(const Table *table, const char *option, Cell wanted, int *column) {
    *column = named_find(table, wanted);
    if (*column != NO_COLUMN ||
        (cell_among(wanted, "none") && cell_among(cell_of(option), "id x time")))
        return true;
    return error_set(table->reading->error, ERROR_PARAMETER,
                     "%s must name a column, or give its number from 1, and \"%.*s\" is neither. "
                     "The columns are %s.",
                     option, CELL_SHOWN(wanted), named_list(table).text);
}

/* One column, or several with commas between them. */
static bool resolve_id(Table *table, const char *text) {
    Plan *plan = &table->plan;
    int whole = NO_COLUMN;
    for (uint32_t i = table->width; i-- > 0;)
        whole = cell_equal_folded(table->columns[i].name, cell_of(text)) ? (int)i : whole;
    for (bool more = true; more; text++) {
        Cell name = {text, (uint32_t)strcspn(text, whole == NO_COLUMN ? "," : "")};
        if (plan->id_count == MOST_ID_COLUMNS)
            return error_set(table->reading->error, ERROR_PARAMETER, "id takes at most %d columns.",
                             MOST_ID_COLUMNS);
        if (!named_column(table, "id", name, &plan->id[plan->id_count]))
            return false;
        plan->id_count += plan->id[plan->id_count] != NO_COLUMN;
        text += name.size;
        more = *text == ',';
    }
    return true;
}

bool named_resolve(Table *table, int *time) {
    const ReadOptions *options = table->reading->options;
    Plan *plan = &table->plan;
    const struct {
        const char *option, *text;
        int *column;
    } single[] = {{"x", options->x, &plan->x},
                  {"y", options->y, &plan->y},
                  {"time", options->time, time},
                  {"geometry", options->geometry, &plan->geometry},
                  {"group", options->group, &plan->group}};
    for (size_t i = 0; i < sizeof single / sizeof *single; i++) {
        *single[i].column = NO_COLUMN;
        if (single[i].text &&
            !named_column(table, single[i].option, cell_of(single[i].text), single[i].column))
            return false;
    }
    if (plan->x != NO_COLUMN && plan->x == plan->y)
        return error_set(table->reading->error, ERROR_PARAMETER,
                         "x and y name the same column, %s.", fields_label(table, plan->x).text);
    return !options->id || resolve_id(table, options->id);
}

bool named_refuse(const Table *table, const char *problem) {
    return error_set(table->reading->error, ERROR_UNREADABLE, "%s. The columns are %s.", problem,
                     named_list(table).text);
}
