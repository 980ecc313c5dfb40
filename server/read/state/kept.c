#include "server/read/state/kept.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <stdlib.h>

bool kept_find_column(Kept *kept, Cell name, bool optional, uint32_t *column, Error *error) {
    uint32_t count = kept->names.names.count;
    if (!array_reserve(&kept->columns, &kept->column_capacity, (size_t)count + 1,
                       sizeof *kept->columns, error))
        return false;
    kept->columns[count] = (KeptColumn){.optional = optional};
    return name_table_add(&kept->names, name, column, error) &&
           (*column < LIMIT_ATTRIBUTES ||
            error_set(error, ERROR_TOO_LARGE,
                      "There are more attributes to keep than the limit of %d. Name those that you "
                      "need, as in keep=a,b.",
                      LIMIT_ATTRIBUTES));
}

bool kept_check_size(const Kept *kept, size_t lines, Error *error) {
    uint64_t cells = (uint64_t)lines * kept->names.names.count;
    return (cells <= LIMIT_MISSING_GRACE + (LIMIT_MISSING_RATIO + 1) * kept->given &&
            cells <= LIMIT_POINTS) ||
           error_set(error, ERROR_TOO_LARGE,
                     "%zu lines with %u attributes are too many values to keep, given how many of "
                     "them are missing. Name those that you need, as in keep=a,b.",
                     lines, kept->names.names.count);
}

static bool reach_line(Kept *kept, KeptColumn *column, uint32_t line, Error *error) {
    size_t before = column->capacity;
    if (line < before)
        return true;
    if (!kept_check_size(kept, (size_t)line + 1, error) ||
        !array_grow(&column->cells, &column->capacity, (size_t)line + 1, sizeof *column->cells,
                    error))
        return false;
    memset(column->cells + before, 0, (column->capacity - before) * sizeof *column->cells);
    return true;
}

bool kept_is_word(Cell mark) {
    static const char *const CODES[] = {"M", "MM", "ND", "INF", "NAN", "NAT", "Nan", "Nat"};
    for (size_t i = 0; i < ARRAY_COUNT(CODES); i++)
        if (cell_equal(mark, cell_of(CODES[i])))
            return true;
    return cell_among(mark, "missing nil infinity");
}

bool kept_set(Kept *kept, uint32_t column, uint32_t line, Cell value, Error *error) {
    uint32_t cell = kept_cell(kept, column, line), index;
    if (value.size == 0 || (cell & KEPT_CHANGES) ||
        (cell && cell_equal(kept_text(kept, cell), value)))
        return true;
    Cell whole = cell_trim(value);
    value = cell_cut(whole, LIMIT_ID_BYTES);
    bool missing = cell_is_missing(value);
    bool is_better_mark = missing && (cell & KEPT_MISSING) && kept_is_word(value) &&
                          !kept_is_word(kept_text(kept, cell));
    if (value.size == 0 ||
        (cell && ((missing && !is_better_mark) || cell_equal(kept_text(kept, cell), value))))
        return true;
    if (cell && !(cell & KEPT_MISSING)) {
        kept->columns[column].cells[line] |= KEPT_CHANGES;
        return true;
    }
    kept->given += !cell;
    kept->any_cut |= value.size < whole.size;
    if (!reach_line(kept, &kept->columns[column], line, error) ||
        !name_table_add(&kept->texts, value, &index, error))
        return false;
    kept->columns[column].cells[line] = (index + 1) | (missing ? KEPT_MISSING : 0);
    return true;
}

bool kept_next_name(const char **list, Cell *name) {
    if (!*list)
        return false;
    size_t length = strcspn(*list, ",");
    *name = cell_trim((Cell){*list, (uint32_t)length});
    *list = (*list)[length] ? *list + length + 1 : NULL;
    return true;
}

void kept_clear(Kept *kept) {
    for (uint32_t i = 0; i < kept->names.names.count; i++)
        free(kept->columns[i].cells);
    free(kept->columns);
    name_table_clear(&kept->names);
    name_table_clear(&kept->texts);
    *kept = (Kept){0};
}
