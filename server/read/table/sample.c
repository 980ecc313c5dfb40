#include "server/read/table/sample.h"

#include "server/read/array.h"
#include "server/read/limits.h"
#include "server/read/values/moment.h"
#include "server/read/values/number.h"

#include <stdlib.h>

enum { MOST_CELLS = 200000, LEAST_ROWS = 32, MOST_BYTES = 8 << 20 };

bool sample_add(Sample *sample, const Row *row, Error *error) {
    if (!array_reserve(&sample->rows, &sample->row_capacity, sample->count + 1, sizeof *row,
                       error) ||
        !array_reserve(&sample->cells, &sample->cell_capacity, sample->cell_count + row->count + 1,
                       sizeof(Cell), error))
        return false;
    for (uint32_t i = 0; i < row->count; i++) {
        sample->cells[sample->cell_count++] = row->cells[i];
        bytes_append(&sample->text, row->cells[i].text, row->cells[i].size);
    }
    sample->rows[sample->count++] = *row;
    return !sample->text.failed || error_memory(error);
}

bool sample_is_full(const Sample *sample) {
    return sample->count >= SAMPLE_ROWS ||
           (sample->count >= LEAST_ROWS && sample->cell_count >= MOST_CELLS) ||
           (sample->count >= 3 && sample->text.size >= MOST_BYTES);
}

void sample_close(Sample *sample) {
    const char *text = sample->text.data;
    for (size_t i = 0; i < sample->cell_count; text += sample->cells[i++].size)
        sample->cells[i].text = text;
    const Cell *cells = sample->cells;
    for (size_t i = 0; i < sample->count; cells += sample->rows[i++].count)
        sample->rows[i].cells = cells;
}

void sample_clear(Sample *sample) {
    free(sample->rows);
    free(sample->cells);
    bytes_clear(&sample->text);
    *sample = (Sample){0};
}

static bool is_angle(const Column *column) {
    return column->meaning.role == ROLE_LONGITUDE || column->meaning.role == ROLE_LATITUDE;
}

/* Returns the number, as a fraction where it might also have thousands. */
static double note_number(Column *column, Cell cell, Readings readings) {
    column->point_votes += isnan(readings.comma) != 0;
    column->comma_votes += isnan(readings.point) != 0;
    double value = isnan(readings.point) || fabs(readings.comma) < fabs(readings.point)
                       ? readings.comma
                       : readings.point;
    column->fractional |= value != floor(value);
    column->least = fmin(column->least, value);
    column->most = fmax(column->most, value);
    column->digit_dates += cell.size >= 6 && !isnan(moment_of_digits(cell));
    return value;
}

void sample_profile(const Row *rows, size_t count, int index, Column *column) {
    *column = (Column){column->name,   column->meaning,   .constant = true,
                       .months = true, .least = INFINITY, .most = -INFINITY};
    uint32_t tally[TYPE_COUNT] = {0}, rises = 0, falls = 0;
    Cell first = CELL_EMPTY;
    double previous = NAN;
    for (size_t i = 0; i < count; i++) {
        Cell cell = cell_trim(row_cell(&rows[i], index));
        Readings readings = number_readings(cell, is_angle(column));
        ValueType type = readings_exist(readings) ? TYPE_NUMBER : value_type(cell, false);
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
            double value = note_number(column, cell, readings);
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

Fit sample_fit(const Row *row, const Column *columns, uint32_t width) {
    Fit fit = {0};
    for (uint32_t i = 0; i < row->count && i < width; i++) {
        if (columns[i].type <= TYPE_TEXT)
            continue;
        ValueType type = value_type(row->cells[i], true);
        fit.values += type == columns[i].type;
        fit.texts += type != columns[i].type && type != TYPE_MISSING;
    }
    return fit;
}
