/* Delimited text: finds the separator, and streams the rows into a Table. */
#include "server/read/table/delimited.h"

#include "server/read/base/limits.h"
#include "server/read/table/cut_short.h"
#include "server/read/table/split.h"
#include "server/read/table/table_reader.h"
#include "server/read/table/usual_rows.h"

#include <inttypes.h>

/* The separator is judged on at least this much, and on more where rows are long. */
enum { HEAD_BYTES = INPUT_BLOCK_BYTES, HEAD_ROWS = 4, MOST_JUDGED_ROWS = 2000 };

/* Excel reads the separator from a first line such as "sep=;". */
static char take_separator_line(Input *input) {
    Cell head = {input->text, (uint32_t)input->size};
    bool quoted = cell_drop_prefix(&head, "\"");
    if (!cell_drop_prefix(&head, "sep=") || head.size < 2u + quoted || !head.text[0] ||
        !strchr(",;\t|:", head.text[0]) || !strchr("\r\n", head.text[1 + quoted]))
        return 0;
    char separator = head.text[0];
    input_consume(input, (size_t)(head.text - input->text) + 1 + quoted);
    return separator;
}

/* How many bytes of the head this separator cuts into numbers, times and geometries. Counting the
 * separators alone would not tell "1,5;2,5" from "1,5,2,5". */
static bool score_separator(Reading *reading, char separator, size_t *score, uint64_t *rows) {
    const Input *input = &reading->input;
    Cell text = {input->text, (uint32_t)input->size};
    Error error = {0};
    Splitter splitter;
    splitter_init(&splitter, separator, &error);
    *score = 0;
    bool after_split = false;
    uint64_t most_rows = reading->table_rules ? TABLE_RULES_ROWS : MOST_JUDGED_ROWS;
    while (text.size && splitter.row.number < most_rows &&
           splitter_next(&splitter, &text, input->ended) == SPLIT_ROW) {
        const Row *row = &splitter.row;
        /* A table's rows are all split, and a stray separator splits only one. */
        size_t weight = after_split ? 8 : 2;
        after_split = row->count > 1 || (after_split && row_extent(row) == 0);
        *score += row->count > 1;
        for (uint32_t i = 0; row->count > 1 && i < row->count; i++)
            *score +=
                value_type(row->cells[i], false) > TYPE_TEXT ? weight * row->cells[i].size : 0;
    }
    /* If no other separator fits, the user should learn that there are too many columns. */
    *score += error.kind == ERROR_TOO_LARGE;
    *rows = splitter.row.number > *rows ? splitter.row.number : *rows;
    splitter_clear(&splitter);
    return error.kind != ERROR_MEMORY || error_memory(reading->error);
}

static bool find_separator(Reading *reading, char *separator) {
    Input *input = &reading->input;
    for (size_t size = HEAD_BYTES;; size *= 8) {
        size_t best = 0, score;
        uint64_t rows = 0;
        if (!input_fill(input, size, reading->error))
            return false;
        *separator = ',';
        for (const char *candidate = "\t;,| "; *candidate; candidate++) {
            if (!score_separator(reading, *candidate, &score, &rows))
                return false;
            /* Spaces also cut numbers out of text, dates and geometries. */
            if (*candidate == ' ' ? score > 3 * best : score > best) {
                best = score;
                *separator = *candidate;
            }
        }
        if (rows >= HEAD_ROWS || input->ended || size >= LIMIT_ROW_BYTES / 8)
            return true;
    }
}

/* Takes all the whole rows off `text`. */
static bool take_rows(Splitter *splitter, Table *table, Cell *text, bool last) {
    /* Looking for a usual row is wasted where there are none. */
    enum { MOST_MISSES = 16 };
    const char *usual_end = usual_rows_end(table, splitter, *text);
    for (int misses = 0; text->size;) {
        const char *start = text->text;
        if (start < usual_end && misses < MOST_MISSES) {
            if (!usual_rows_read(table, splitter, text, usual_end))
                return false;
            misses = text->text == start ? misses + 1 : 0;
        }
        SplitStatus status = splitter_next(splitter, text, last);
        if (status != SPLIT_ROW)
            return status == SPLIT_MORE;
        if (!table_add_row(table, &splitter->row))
            return false;
    }
    return true;
}

static bool read_rows(Reading *reading, Splitter *splitter, Table *table) {
    Input *input = &reading->input;
    for (;;) {
        Cell text = {input->text, (uint32_t)input->size};
        if (!take_rows(splitter, table, &text, input->ended))
            return false;
        if (input->ended)
            return true;
        input_consume(input, input->size - text.size);
        if (text.size > LIMIT_ROW_BYTES)
            return error_set(reading->error, ERROR_TOO_LARGE,
                             "Row %" PRIu64 " is longer than the limit of %d MB, or opens a quote "
                             "that is never closed.",
                             splitter->row.number + 1, LIMIT_ROW_BYTES >> 20);
        /* Doubling keeps the cost of splitting a long row again and again linear. */
        size_t wanted = 2 * (size_t)text.size < LIMIT_ROW_BYTES ? 2 * text.size : LIMIT_ROW_BYTES;
        if (!input_fill(input, wanted + 1, reading->error))
            return false;
    }
}

bool delimited_read(Reading *reading) {
    if (!reading_start_table(reading))
        return false;
    char separator = take_separator_line(&reading->input);
    if (reading->settings.separator)
        separator = reading->settings.separator;
    if (!separator && !find_separator(reading, &separator))
        return false;
    reading_use_separator(reading, separator);
    report_choice(&reading->report, "format", "csv");
    report_choice(&reading->report, "separator", read_settings_separator_name(separator));
    Splitter splitter;
    splitter_init(&splitter, separator, reading->error);
    Table table = {reading, .separator = separator};
    bool ok = read_rows(reading, &splitter, &table) && table_finish(&table);
    const Input *input = &reading->input;
    if (ok && input->size && !strchr("\r\n", input->text[input->size - 1]))
        cut_short_check(&table, &splitter.row);
    table_clear(&table);
    splitter_clear(&splitter);
    return ok;
}
