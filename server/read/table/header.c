#include "server/read/table/header.h"

#include "server/read/values/moment.h"

#include <stdlib.h>

/* The types of the columns are judged from this many of the preview's last rows. */
enum { TYPED_ROWS = 64 };
/* Known names are sought among this many cells of a row. */
enum { NAMED_CELLS = 64 };

static bool is_year(double value) {
    return value >= 1500 && value <= 2300 && value == floor(value);
}

AxisType header_axis_type(Cell *name) {
    Cell cell = cell_trim(*name), year = cell;
    double value;
    const char *bracket = memchr(cell.text, '[', cell.size);
    if (bracket)
        year = cell_trim((Cell){cell.text, (uint32_t)(bracket - cell.text)});
    /* R, Stata and GIS programs put letters before a name that starts with a digit. */
    if (year.size > 4 && cell_among((Cell){year.text, year.size - 4}, "x y f yr year year_ y_ _"))
        year = cell_after(year, year.size - 4);
    *name = year.size == 4 && number_plain(year, &value) && is_year(value) ? year : cell;
    ValueType type = value_type(*name, false);
    if (type == TYPE_NUMBER)
        return AXIS_NUMBER;
    if (type == TYPE_DATE || type == TYPE_CLOCK)
        return AXIS_DATE;
    return moment_month(cell) ? AXIS_MONTH : AXIS_NONE;
}

static bool is_comment(const Row *row) {
    return row->count && row->cells[0].size && row->cells[0].text[0] == '#';
}

/* How surely the numbers in a row are a scale, as in a header of years. */
typedef enum { SCALE_NONE, SCALE_ONE_WAY, SCALE_EVEN, SCALE_YEARS, SCALE_NAMED_YEARS } Scale;

static Scale scale_of(const Row *row, const Column *columns, uint32_t width) {
    uint32_t count = 0, labels = 0, named = 0;
    double previous = NAN, step = NAN;
    bool even = true, years = true;
    for (uint32_t i = 0; i < row->count && i < width; i++) {
        NumberCandidates candidates = number_candidates(row->cells[i], false);
        double value = isnan(candidates.point) ? candidates.comma : candidates.point;
        if (isnan(value) || columns[i].type == TYPE_TEXT) {
            if (value_type(row->cells[i], false) > TYPE_TEXT)
                return SCALE_NONE;
            labels += columns[i].type != TYPE_MISSING;
            named += (i < NAMED_CELLS && meaning_of(row->cells[i]).role != ROLE_NONE) ||
                     (i == 0 && row->cells[0].size == 0);
            continue;
        }
        if (value == previous || (value - previous) * step < 0)
            return SCALE_NONE;
        even &= count < 2 || fabs(value - previous - step) <= 1e-6 * fabs(step);
        years &= is_year(value);
        step = value - previous;
        previous = value;
        count++;
    }
    if (years && count >= (named ? 2u : 3u))
        return named && count > 4 ? SCALE_NAMED_YEARS : SCALE_YEARS;
    if (even && count >= (named ? 2u : 5u))
        return count > 2 ? SCALE_EVEN : SCALE_ONE_WAY;
    return named && count >= 2 && (count >= 4 || named == labels) ? SCALE_ONE_WAY : SCALE_NONE;
}

/* How much a row looks like the names of the columns. Units and titles repeat, or are few. */
static double score_names(const Row *row, uint32_t width) {
    static const char units[] = "s ms m km cm mm kg g c \u00b0c k deg degrees \u00b0 % utc kts kt "
                                "kn m/s km/h hpa mb pa v w kw kwh units usd eur";
    double score = 0;
    for (uint32_t i = 0; i < row->count; i++) {
        Cell cell = cell_trim(row->cells[i]);
        if (cell.size == 0 || cell_among(cell, "- --") || strchr("([", cell.text[0]))
            continue;
        bool repeated = false;
        for (uint32_t back = 1; back <= 8 && back <= i; back++)
            repeated |= cell_equal(row->cells[i - back], row->cells[i]);
        score += repeated || cell_among(cell, units) ? 0.25 : 1;
        score += !repeated && i < NAMED_CELLS && meaning_of(cell).role != ROLE_NONE ? 0.5 : 0;
    }
    /* A comment with other than the table's number of cells is prose. */
    uint32_t cells =
        row->count - (row->count && cell_among(row->cells[0], "#") && row->count > width);
    if (is_comment(row) && cells != width)
        return 0;
    if (row_extent(row) > width + 1 || (row_extent(row) + 1 < width && row->count + 1 < width))
        return row_extent(row) > 1 ? 0.1 : 0;
    return row_extent(row) > 1 || width == 1 || row->count == width ? score : 0;
}

/* The rows from which to judge the types: the last half, without comments and empty rows. */
static size_t pick_late_rows(const Preview *preview, Row *late) {
    size_t filled = 0, count = 0;
    for (size_t i = 0; i < preview->count; i++)
        filled += row_extent(&preview->rows[i]) && !is_comment(&preview->rows[i]);
    for (size_t i = preview->count; i-- > 0 && count < TYPED_ROWS && count < (filled + 1) / 2;)
        if (row_extent(&preview->rows[i]) && !is_comment(&preview->rows[i]))
            late[count++] = preview->rows[i];
    for (size_t i = preview->count; !filled && i-- > 0 && count < 1;)
        if (row_extent(&preview->rows[i]))
            late[count++] = preview->rows[i];
    return count;
}

/* The commonest number of cells. Rows of one cell are notes, unless there is nothing else. */
static uint32_t usual_width(const Row *rows, size_t count) {
    uint32_t width = 1;
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        size_t same = 0;
        for (size_t k = 0; k < count; k++)
            same += rows[k].count == rows[i].count;
        if (rows[i].count > 1 && (same > most || (same == most && rows[i].count > width))) {
            most = same;
            width = rows[i].count;
        }
    }
    return width;
}

/* Data may rise steadily too, so a header must be more of a scale than the last row is. */
static bool heads_data(const Row *row, Scale scale, const Row *last, Scale of_last) {
    if (row->cells == last->cells)
        return scale == SCALE_NAMED_YEARS;
    return scale > of_last ||
           (scale && meaning_of(row->cells[0]).role && !meaning_of(last->cells[0]).role);
}

/* The index of the header in the preview, or the preview's count if there is none. */
static size_t choose_header(const Table *table, const Column *columns, uint32_t width,
                            const Row *late) {
    const Preview *preview = &table->preview;
    uint32_t typed = 0;
    for (uint32_t i = 0; i < width; i++)
        typed += columns[i].type > TYPE_TEXT;
    Scale of_data = scale_of(late, columns, width);
    size_t header = preview->count;
    double best = 0;
    for (size_t i = 0; i < preview->count; i++) {
        const Row *row = &preview->rows[i];
        Fit fit = preview_fit(row, columns, width);
        bool scale = best < width / 2.0 + 1 && fit.values &&
                     heads_data(row, scale_of(row, columns, width), late, of_data);
        bool data = !scale && fit.values >= (typed > 1 ? 2 : 1) && fit.values > 2 * fit.texts;
        if (data && (best > 1 || fit.texts == 0) && !is_comment(row) &&
            (row_extent(row) <= width || best > 1 || row->cells == late->cells))
            break;
        if (!scale && typed && (fit.texts == 0 || (fit.values && best > 1)))
            continue;
        double score = score_names(row, width);
        if (score > best) {
            best = score;
            header = i;
        }
        if (!typed && best > 1)
            break;
    }
    return header;
}

/* The rows between the header and the data that hold text where the data has values. */
static size_t skip_unit_rows(Table *table, size_t first, const Column *columns, uint32_t width) {
    const Preview *preview = &table->preview;
    for (int skipped = 0; first + 1 < preview->count && skipped < 3; first++, skipped++) {
        const Row *row = &preview->rows[first];
        Fit fit = preview_fit(row, columns, width);
        bool dashes = fit.values == 0 && row->count > 1 && row_extent(row) &&
                      row->cells[row_extent(row) - 1].text[0] == '-';
        /* A row that starts the line of the next row is data, however badly written. */
        bool same_line = false;
        for (uint32_t i = 0; i < width && i < row->count; i++)
            same_line |= columns[i].type == TYPE_TEXT && row->cells[i].size &&
                         cell_equal(row->cells[i], row_cell(row + 1, (int)i));
        if (same_line || (fit.texts <= 2 * fit.values && !dashes))
            break;
        table->reading->report.skipped[SKIP_UNIT_ROW]++;
    }
    return first;
}

/* A batch has at most the rows of units that the dataset's first file had, and they hold no value.
 */
static size_t skip_known_unit_rows(Table *table, size_t first) {
    for (int left = table->reading->table_rules->unit_rows;
         left > 0 && first < table->preview.count; left--, first++) {
        const Row *row = &table->preview.rows[first];
        uint32_t values = 0;
        for (uint32_t i = 0; i < row->count; i++)
            values += value_type(row->cells[i], false) > TYPE_TEXT;
        if (values)
            break;
        table->reading->report.skipped[SKIP_UNIT_ROW]++;
    }
    return first;
}

static size_t given_header(const Table *table, size_t found) {
    const ReadSettings *settings = &table->reading->settings;
    const Preview *preview = &table->preview;
    if (settings->header_row == HEADER_NONE)
        return preview->count;
    if (settings->header_row)
        return (size_t)settings->header_row - 1;
    if (!settings->has_header || found < preview->count)
        return found;
    size_t first = 0;
    while (first + 1 < preview->count &&
           (row_extent(&preview->rows[first]) < 2 || is_comment(&preview->rows[first])))
        first++;
    return first;
}

static void take_header(Table *table, size_t header, const Column *columns, uint32_t width) {
    const Preview *preview = &table->preview;
    Report *report = &table->reading->report;
    size_t top = header < preview->count ? header : 0;
    if (header < preview->count) {
        table->header = preview->rows[header];
        const TableRules *rules = table->reading->table_rules;
        table->first_data = rules && rules->options.layout
                                ? skip_known_unit_rows(table, header + 1)
                                : skip_unit_rows(table, header + 1, columns, width);
        /* numpy.savetxt writes "# x y". */
        if (table->header.count > width && table->separator == ' ' && is_comment(&table->header) &&
            table->header.cells[0].size == 1)
            table->header = (Row){table->header.cells + 1, table->header.count - 1, header + 1};
    } else {
        while (top + 1 < preview->count &&
               row_extent(&preview->rows[top]) < (width > 1 ? 2u : 1u) &&
               preview_fit(&preview->rows[top], columns, width).values == 0)
            top++;
        table->first_data = top;
    }
    for (size_t i = 0; i < top; i++)
        if (row_extent(&preview->rows[i]))
            report->skipped[is_comment(&preview->rows[i]) ? SKIP_COMMENT_ROW : SKIP_TITLE_ROW]++;
    report_flag(report, "header", header < preview->count);
}

bool header_find(Table *table) {
    Reading *reading = table->reading;
    const Preview *preview = &table->preview;
    Row late[TYPED_ROWS];
    size_t count = pick_late_rows(preview, late);
    if (count == 0)
        return error_set(reading->error, ERROR_UNREADABLE, "The table has only empty rows.");
    if (reading->settings.header_row > (int)preview->count)
        return error_set(reading->error, ERROR_PARAMETER,
                         "header is row %d, but must be among the first %zu rows of this table.",
                         reading->settings.header_row, preview->count);
    uint32_t width = usual_width(late, count);
    Column *columns = calloc(width, sizeof *columns);
    if (!columns)
        return error_memory(reading->error);
    for (uint32_t i = 0; i < width; i++) {
        columns[i].meaning.role = ROLE_LATITUDE; /* any column may hold angles */
        preview_profile(late, count, (int)i, &columns[i]);
    }
    take_header(table, given_header(table, choose_header(table, columns, width, late)), columns,
                width);
    free(columns);
    table->width = table->header.count ? table->header.count : width;
    return true;
}
