#include "server/read/table/preview.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"
#include "server/read/values/moment.h"
#include "server/read/values/number.h"

#include <stdlib.h>

enum { MOST_CELLS = 200000, LEAST_ROWS = 32, MOST_BYTES = 8 << 20 };

bool preview_add(Preview *preview, const Row *row, Error *error) {
    if (!array_reserve(&preview->rows, &preview->row_capacity, preview->count + 1, sizeof *row,
                       error) ||
        !array_reserve(&preview->cells, &preview->cell_capacity,
                       preview->cell_count + row->count + 1, sizeof(Cell), error))
        return false;
    for (uint32_t i = 0; i < row->count; i++) {
        preview->cells[preview->cell_count++] = row->cells[i];
        bytes_append(&preview->text, row->cells[i].text, row->cells[i].size);
    }
    preview->rows[preview->count++] = *row;
    preview->widest = row->count > preview->widest ? row->count : preview->widest;
    return !preview->text.failed || error_memory(error);
}

bool preview_is_full(const Preview *preview) {
    return preview->count >= PREVIEW_ROWS ||
           (preview->count >= LEAST_ROWS && preview->cell_count >= MOST_CELLS) ||
           (preview->count >= 3 && preview->text.size >= MOST_BYTES);
}

void preview_close(Preview *preview) {
    const char *text = preview->text.data;
    for (size_t i = 0; i < preview->cell_count; text += preview->cells[i++].size)
        preview->cells[i].text = text;
    const Cell *cells = preview->cells;
    for (size_t i = 0; i < preview->count; cells += preview->rows[i++].count)
        preview->rows[i].cells = cells;
}

void preview_clear(Preview *preview) {
    free(preview->rows);
    free(preview->cells);
    bytes_clear(&preview->text);
    *preview = (Preview){0};
}

static bool is_angle(const Column *column) {
    return column->meaning.role == ROLE_LONGITUDE || column->meaning.role == ROLE_LATITUDE;
}

/* Returns the number, as a fraction where it might also have thousands. */
static double note_number(Column *column, Cell cell, NumberCandidates candidates) {
    column->point_votes += isnan(candidates.comma) != 0;
    column->comma_votes += isnan(candidates.point) != 0;
    double value = isnan(candidates.point) || fabs(candidates.comma) < fabs(candidates.point)
                       ? candidates.comma
                       : candidates.point;
    column->fractional |= value != floor(value);
    column->least = fmin(column->least, value);
    column->most = fmax(column->most, value);
    column->digit_dates += cell.size >= 6 && !isnan(moment_of_digits(cell));
    return value;
}

void preview_profile(const Row *rows, size_t count, int index, Column *column) {
    *column = (Column){column->name,   column->meaning,   .constant = true,
                       .months = true, .least = INFINITY, .most = -INFINITY};
    uint32_t tally[TYPE_COUNT] = {0}, rises = 0, falls = 0;
    Cell first = CELL_EMPTY;
    double previous = NAN;
    for (size_t i = 0; i < count; i++) {
        Cell cell = cell_trim(row_cell(&rows[i], index));
        column->written += cell.size > 0;
        NumberCandidates candidates = number_candidates(cell, is_angle(column));
        ValueType type = number_has_candidate(candidates) ? TYPE_NUMBER : value_type(cell, false);
        if (type == TYPE_MISSING)
            continue;
        tally[type]++;
        first = column->filled++ ? first : cell;
        column->constant &= cell_equal(first, cell);
        column->months = column->months && type == TYPE_TEXT && moment_month(cell);
        Moment moment;
        if (type == TYPE_DATE && !column->any_clock && moment_parse(cell, &moment))
            column->any_clock = moment.has_clock;
        if (type == TYPE_NUMBER) {
            column->any_angle |= is_angle(column) &&
                                 !(is_digit(cell.text[cell.size - 1]) && !is_letter(cell.text[0]));
            double value = note_number(column, cell, candidates);
            rises += value > previous;
            falls += value < previous;
            previous = value;
        }
    }
    for (ValueType type = TYPE_TEXT; type < TYPE_COUNT; type++)
        if (tally[type] && tally[type] >= tally[column->type])
            column->type = type;
    if (column->type == TYPE_POINT && tally[TYPE_GEOMETRY])
        column->type = TYPE_GEOMETRY;
    column->months &= column->filled > 0;
    column->direction = rises + 1 == column->filled ? 1 : falls + 1 == column->filled ? -1 : 0;
}

Fit preview_fit(const Row *row, const Column *columns, uint32_t width) {
    Fit fit = {0};
    for (uint32_t i = 0; i < row->count && i < width; i++) {
        if (columns[i].type <= TYPE_TEXT)
            continue;
        ValueType type = value_type(row->cells[i], columns[i].any_angle);
        fit.values += type == columns[i].type;
        fit.texts += type != columns[i].type && type != TYPE_MISSING;
    }
    return fit;
}
