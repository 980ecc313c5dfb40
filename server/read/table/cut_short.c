#include "server/read/table/cut_short.h"

#include <inttypes.h>

/* How many other rows make a rule: of a length that they all have, and of one that none is below.
 */
enum { ROWS_FOR_EQUAL = 3, ROWS_FOR_LEAST = 20 };

/* The least and the most of some length, over the rows of the preview. */
typedef struct {
    uint32_t least, most;
    size_t count;
} Lengths;

static void note(Lengths *lengths, uint32_t length) {
    lengths->least = !lengths->count++ || length < lengths->least ? length : lengths->least;
    lengths->most = length > lengths->most ? length : lengths->most;
}

/* Chance gives short lengths too often for a few rows to make a rule of them. */
static bool falls_short(uint32_t length, Lengths others, uint32_t telling) {
    bool all_equal = others.least == others.most && others.least >= telling;
    return length < others.least && others.count >= (all_equal ? ROWS_FOR_EQUAL : ROWS_FOR_LEAST);
}

/* The length of what follows the last decimal mark. */
static uint32_t decimals_of(Cell cell) {
    for (uint32_t i = cell.size; i-- > 0;)
        if (cell.text[i] == '.' || cell.text[i] == ',')
            return cell.size - 1 - i;
    return 0;
}

static bool looks_cut(const Table *table, const Row *last) {
    Lengths cells = {0}, first_size = {0}, size = {0}, decimals = {0};
    bool any_empty = false;
    for (const Row *row = table->data; row < table->data + table->data_count; row++) {
        if (row->number == last->number)
            continue;
        Cell cell = row_cell(row, (int)last->count - 1);
        note(&cells, row->count);
        note(&first_size, row->cells[0].size);
        any_empty |= cell.size == 0;
        if (!cell_is_missing(cell)) {
            note(&size, cell.size);
            note(&decimals, decimals_of(cell));
        }
    }
    Cell end = last->cells[last->count - 1];
    /* A remark under the table is one cell too, but seldom as short as an id. */
    if (last->count < cells.least)
        return cells.least == cells.most && (last->count > 1 || end.size <= first_size.most);
    if (end.size == 0)
        return !any_empty && cells.count >= ROWS_FOR_EQUAL;
    if (cell_is_missing(end))
        return false;
    return falls_short(decimals_of(end), decimals, 2) ||
           (size.least == size.most && falls_short(end.size, size, 6));
}

void cut_short_check(const Table *table, const Row *last) {
    if (row_extent(last) == 0 || (last->cells[0].size && last->cells[0].text[0] == '#') ||
        table->held.count || !looks_cut(table, last))
        return;
    report_warn(&table->reading->report,
                "The last row, %" PRIu64 ", is shorter than the others and has no line ending, so "
                "the file may be cut short. If it is, send the whole file again.",
                last->number);
}
