#include "server/read/table/table_reader.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"
#include "server/read/base/limits.h"
#include "server/read/table/fields.h"
#include "server/read/table/geometry_table.h"
#include "server/read/table/header.h"
#include "server/read/table/keep.h"
#include "server/read/table/long_table.h"
#include "server/read/table/planner.h"
#include "server/read/table/wide_table.h"

#include <inttypes.h>
#include <stdlib.h>

static const struct {
    bool (*start)(Table *table);
    bool (*add)(Table *table, const Row *row);
} LAYOUTS[] = {
    [LAYOUT_LONG] = {long_table_start, long_table_add},
    [LAYOUT_COLUMNS] = {wide_columns_start, wide_columns_add},
    [LAYOUT_ROWS] = {wide_rows_start, wide_rows_add},
    [LAYOUT_GEOMETRY] = {geometry_table_start, geometry_table_add},
};

/* As where files were joined end to end. */
static inline bool repeats_header(const Table *table, const Row *row) {
    if (table->keys || row->count != table->header.count)
        return false;
    for (uint32_t i = row->count; i-- > 0;)
        if (!cell_equal(row->cells[i], table->header.cells[i]))
            return false;
    return true;
}

static bool starts_with_hash(const Row *row) {
    Cell first = row->cells[0];
    return first.size && first.text[0] == '#' &&
           (first.size == 1 || row->count == 1 || !cell_is_missing(first));
}

/* A row that starts with #, unless that is an id, or a lone remark under the table. */
static bool is_comment(const Table *table, const Row *row, uint32_t extent) {
    if (table->keys || (extent > 1 && !starts_with_hash(row)))
        return false;
    bool text_first =
        table->columns[0].type <= TYPE_TEXT || table->columns[0].meaning.role == ROLE_ID;
    if (extent == 1)
        return table->width > 1 &&
               (starts_with_hash(row) ||
                ((row->count == 1 || !text_first) && value_type(row->cells[0], true) == TYPE_TEXT));
    Row rest = {row->cells + 1, row->count - 1, row->number};
    Fit fit = preview_fit(&rest, table->columns + 1, table->width - 1);
    return !text_first || extent > table->width || fit.texts || !fit.values;
}

static inline bool is_total(const Row *row) {
    Cell first = row->cells[0];
    char initial = lower_case(
        first.size >= strlen("sum") && first.size <= strlen("grand total") ? first.text[0] : ' ');
    if (initial != 't' && initial != 's' && initial != 'g')
        return false;
    cell_drop_prefix(&first, "grand ");
    cell_drop_suffix(&first, ":");
    return cell_among(first, "total totals sum summe gesamt");
}

bool table_is_data(const Table *table, const Row *row) {
    return !is_comment(table, row, row_extent(row)) && (table->has_totals || !is_total(row));
}

/* In text, a row with more cells than columns has shifted cells. A record with more has a field
 * that the first records lack, which matters only to a wide table, since that draws every field. */
static bool check_long_row(const Table *table, const Row *row) {
    Layout layout = table->plan.layout;
    if (!table->keys)
        return error_set(table->reading->error, ERROR_UNREADABLE,
                         "Row %" PRIu64 " has %u cells, but the table has %u columns. Put quotes "
                         "round a cell that holds the separator, or pass the right separator or "
                         "header.",
                         row->number, row_extent(row), table->width);
    Cell key = name_table_at(table->keys, row_extent(row) - 1);
    return (layout != LAYOUT_COLUMNS && layout != LAYOUT_ROWS) ||
           error_set(table->reading->error, ERROR_UNREADABLE,
                     "Record %" PRIu64
                     " has the field \"%.*s\", which the first records lack. Give "
                     "every field in the first record, if only as null.",
                     row->number, CELL_SHOWN(key));
}

bool table_count_cells(Table *table, size_t given, size_t absent) {
    table->given_cells += given;
    table->absent_cells += absent;
    return table->absent_cells <= LIMIT_ABSENT_GRACE ||
           table->absent_cells / LIMIT_ABSENT_RATIO <= table->given_cells ||
           error_set(table->reading->error, ERROR_TOO_LARGE,
                     "The rows leave out more than the limit of %d cells for each that they give. "
                     "Send a long table, with a row for each point.",
                     LIMIT_ABSENT_RATIO);
}

static bool add_data(Table *table, const Row *row) {
    if (row->count > table->width && row_extent(row) > table->width && !check_long_row(table, row))
        return false;
    table->rows++;
    table->short_rows += row->count < table->full_row;
    uint32_t values = table->plan.value_count;
    if (values && !table_count_cells(table, table->keys ? 0 : row->count,
                                     values > row->count ? values - row->count : 0))
        return false;
    return LAYOUTS[table->plan.layout].add(table, row);
}

static bool release_held(Table *table) {
    preview_close(&table->held);
    bool ok = add_data(table, table->held.rows);
    preview_clear(&table->held);
    return ok;
}

static bool route_row(Table *table, const Row *row) {
    uint64_t *skipped = table->reading->report.skipped;
    uint32_t extent = row_extent(row);
    if (extent == 0)
        return table->plan.layout != LAYOUT_LONG || long_table_add(table, row);
    if (repeats_header(table, row)) {
        skipped[SKIP_REPEATED_HEADER]++;
        table->line_is_open = false;
        return true;
    }
    if (is_comment(table, row, extent)) {
        skipped[SKIP_COMMENT_ROW]++;
        return true;
    }
    if (table->held.count && !release_held(table))
        return false;
    if (table->has_totals || table->keys || !is_total(row))
        return add_data(table, row);
    table->has_totals = true;
    return table->rows ? preview_add(&table->held, row, table->reading->error)
                       : add_data(table, row);
}

/* The records' keys are copied, since their table moves as it grows. */
static bool take_keys(Table *table) {
    if (!reading_start_table(table->reading))
        return false;
    reading_use_separator(table->reading, 0);
    table->width = table->keys->names.count;
    for (uint32_t i = 0; i < table->width; i++) {
        Cell key = name_table_at(table->keys, i);
        if (!preview_add(&table->key_copies, &(Row){&key, 1, 0}, table->reading->error))
            return false;
    }
    preview_close(&table->key_copies);
    table->header = (Row){table->key_copies.cells, table->width, 0};
    return true;
}

/* Whether the header has a column that the options name, and so is surely no row of data. */
static bool has_named_column(const Table *table) {
    const ReadOptions *options = table->reading->options;
    const char *name = options->x ? options->x : options->id;
    for (uint32_t i = 0; name && i < table->header.count; i++)
        if (cell_equal_folded(cell_trim(table->header.cells[i]), cell_of(name)))
            return true;
    return false;
}

/* Leaves out of the profile what is not data, by the signs that need no profile. */
static bool gather_data(Table *table) {
    const Preview *preview = &table->preview;
    if (!array_resize(&table->data, preview->count, sizeof(Row), table->reading->error))
        return false;
    /* One very wide row must not multiply the work on thousands of short ones. */
    enum { FEWEST_ROWS = 32, MOST_CELLS = 1 << 20 };
    size_t most = FEWEST_ROWS + MOST_CELLS / (preview->widest + 1);
    for (size_t i = table->first_data; i < preview->count && table->data_count < most; i++) {
        const Row *row = &preview->rows[i];
        uint32_t extent = row_extent(row);
        bool remark =
            !table->keys && table->width > 1 && extent &&
            (starts_with_hash(row) ? row->count != table->width || extent == 1
                                   : extent == 1 && value_type(row->cells[0], true) == TYPE_TEXT);
        if (extent && !remark && !repeats_header(table, row))
            table->data[table->data_count++] = *row;
    }
    if (table->data_count > 1 && is_total(&table->data[table->data_count - 1]))
        table->data_count--;
    static const char NO_ROWS[] =
        "The table has no rows of data. If its one row is data, pass header=false.";
    return table->data_count ||
           (has_named_column(table) ? reading_refuse_empty(table->reading, NO_ROWS)
                                    : error_set(table->reading->error, ERROR_UNREADABLE, NO_ROWS));
}

/* R writes no header over the names of the rows, so every row has one cell more. */
static bool has_row_names(const Table *table) {
    for (size_t i = 0; i < table->data_count; i++) {
        const Row *row = &table->data[i];
        double number;
        if (row->count != table->header.count + 1 ||
            (number_plain(row->cells[0], &number) && number != (double)i + 1))
            return false;
    }
    const Row *first = table->data, *last = first + table->data_count - 1;
    return !table->keys && last > first && !cell_equal(first[0].cells[0], first[1].cells[0]) &&
           row_extent(last) == last->count && value_type(first->cells[0], false) <= TYPE_NUMBER;
}

static bool describe_columns(Table *table) {
    int shift = table->header.count && has_row_names(table);
    table->width += (uint32_t)shift;
    for (size_t i = 0; !table->header.count && i < table->data_count; i++)
        table->width = table->data[i].count > table->width ? table->data[i].count : table->width;
    table->columns = calloc(table->width + 1, sizeof *table->columns);
    if (!table->columns)
        return error_memory(table->reading->error);
    for (uint32_t i = 0; i < table->width; i++) {
        Column *column = &table->columns[i];
        column->name = row_cell(&table->header, (int)i - shift);
        column->meaning = meaning_of(column->name);
        preview_profile(table->data, table->data_count, (int)i, column);
        if (table->header.count && i == 0 && !column->name.size && column->type == TYPE_NUMBER)
            column->meaning = (Meaning){ROLE_INDEX, .rank = RANK_EXACT};
        /* Under a header of several rows, "Ticker" labels the row of names, above the dates. */
        if (column->type == TYPE_DATE && column->meaning.role == ROLE_ID &&
            column->meaning.rank == ID_THING)
            column->meaning = (Meaning){0};
        if (!table->keys && (column->filled || column->name.size))
            table->full_row = i + 1;
    }
    return true;
}

static bool start(Table *table) {
    Preview *preview = &table->preview;
    preview_close(preview);
    table->planned = true;
    if (!(table->keys ? take_keys(table) : header_find(table)) || !gather_data(table) ||
        !describe_columns(table) || !planner_choose(table) || !keep_choose(table) ||
        !LAYOUTS[table->plan.layout].start(table))
        return false;
    const Plan *plan = &table->plan;
    Traits *traits = &table->reading->traits;
    traits->lists_lines = plan->layout == LAYOUT_ROWS || plan->layout == LAYOUT_GEOMETRY;
    traits->x_is_counted = plan->layout == LAYOUT_ROWS
                               ? !plan->headers_are_x
                               : !traits->lists_lines && plan->x == NO_COLUMN;
    for (size_t i = table->first_data; i < preview->count; i++)
        if (!route_row(table, &preview->rows[i]))
            return false;
    return true;
}

/* A batch's columns are known, so its preview only has to show their types. */
static bool has_seen_enough(const Table *table) {
    const Reading *reading = table->reading;
    size_t enough = (size_t)max(reading->settings.header_row, 0) + TABLE_RULES_ROWS;
    return preview_is_full(&table->preview) ||
           (reading->table_rules && reading->table_rules->options.layout && !table->keys &&
            table->preview.count >= enough);
}

bool table_add_row(Table *table, const Row *row) {
    if (table->planned)
        return route_row(table, row);
    return preview_add(&table->preview, row, table->reading->error) &&
           (!has_seen_enough(table) || start(table));
}

static bool finish_times(Table *table) {
    Reading *reading = table->reading;
    Builder *builder = &reading->builder;
    Plan *plan = &table->plan;
    bool is_unix;
    if (plan->times.column == NO_COLUMN)
        return true;
    if (!timeline_finish(&plan->times.timeline, plan->x_from_times ? builder->x : builder->time,
                         builder->count, plan->x_from_times, &is_unix, &reading->report,
                         reading->error))
        return false;
    reading->traits.x_is_time = plan->x_from_times && is_unix;
    reading->traits.times_are_unix = is_unix;
    reading->traits.dates = plan->times.timeline;
    return true;
}

bool table_finish(Table *table) {
    Report *report = &table->reading->report;
    if (!table->planned && !start(table))
        return false;
    if (table->held.count) {
        report->skipped[SKIP_TOTAL_ROW]++;
        report_warn(report, "The last row, %" PRIu64 ", was left out as a row of totals.",
                    table->held.rows[0].number);
    }
    if (table->short_rows && table->plan.layout != LAYOUT_ROWS)
        report_warn(report,
                    "%" PRIu64 " of the rows have fewer cells than the table has columns. Their "
                    "last cells were taken as missing.",
                    table->short_rows);
    if (report->skipped[SKIP_MISSING_ID] > table->rows / 2)
        return error_set(table->reading->error, ERROR_UNREADABLE,
                         "Most rows have no id in column %s. Fill it in on every row, choose "
                         "another column with id, or pass id=none.",
                         fields_label(table, table->plan.id[0]).text);
    if (!table->keys)
        report_choice(report, "decimal", table->decimal.mark == MARK_COMMA ? "comma" : "point");
    table->reading->builder.kept.decimal = table->decimal;
    return finish_times(table);
}

void table_clear(Table *table) {
    preview_clear(&table->preview);
    preview_clear(&table->key_copies);
    preview_clear(&table->held);
    name_table_clear(&table->id_check.row_ids);
    bytes_clear(&table->id);
    free(table->data);
    free(table->columns);
    free(table->plan.values);
    free(table->kept);
    free(table->axis);
    free(table->broken);
}
