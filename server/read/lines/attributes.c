#include "server/read/lines/attributes.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"
#include "server/read/lines/describe.h"
#include "server/read/values/moment.h"

#include <stdlib.h>

/* One kept column on its way to the content. */
typedef struct {
    Reading *reading;
    const Kept *kept;
    const uint32_t *pending_of_line;
    uint32_t column, count;
    double *values;
} Column;

static uint32_t cell_of_line(const Column *column, uint32_t line) {
    return kept_cell(column->kept, column->column, column->pending_of_line[line]);
}

static bool has_value(uint32_t cell) {
    return cell && !(cell & KEPT_MISSING);
}

/* Whether the cell has a value if the column is one of texts. */
static bool has_text(const Column *column, uint32_t cell) {
    return has_value(cell) || (cell && kept_is_word(kept_text(column->kept, cell)));
}

/* Whether its only values are such words, so that nothing shows them to be marks. */
static bool has_only_words(const Column *column) {
    bool any = false;
    for (uint32_t line = 0; line < column->count; line++) {
        if (has_value(cell_of_line(column, line)))
            return false;
        any |= has_text(column, cell_of_line(column, line));
    }
    return any;
}

/* Codes such as 007, and those with more digits than a double holds, must stay as they are. */
static bool is_code(Cell text) {
    uint32_t digits = 0;
    while (digits < text.size && is_digit(text.text[digits]))
        digits++;
    return digits == text.size && (digits > 15 || (digits > 1 && text.text[0] == '0'));
}

/* A number such as 1,234 waits for a later one to show the decimal mark. */
static bool read_numbers(const Column *column, NumberFormat decimal) {
    bool any_ambiguous = false;
    for (uint32_t line = 0; line < column->count; line++) {
        uint32_t cell = cell_of_line(column, line);
        column->values[line] = NAN;
        if (!has_value(cell))
            continue;
        Cell text = kept_text(column->kept, cell);
        ValueStatus status = number_read(&decimal, text, false, &column->values[line]);
        any_ambiguous |= status == VALUE_AMBIGUOUS;
        if (is_code(text) || (status != VALUE_OK && status != VALUE_AMBIGUOUS))
            return false;
    }
    return !any_ambiguous || (decimal.mark != MARK_UNKNOWN && read_numbers(column, decimal));
}

/* Dates that stay ambiguous are left as text. */
static bool read_times(const Column *column, DateOrder order) {
    Timeline timeline = {.form = TIME_WRITTEN, .order = order};
    for (uint32_t line = 0; line < column->count; line++) {
        uint32_t cell = cell_of_line(column, line);
        column->values[line] = NAN;
        if (has_value(cell) && timeline_read(&timeline, NULL, kept_text(column->kept, cell), line,
                                             &column->values[line]) != VALUE_OK)
            return false;
    }
    if (timeline.any_bare_clock || timeline.any_short_year || timeline_is_undecided(&timeline))
        return false;
    /* The dates before the one that settled the order were taken as day-first. */
    return timeline.order == order || timeline.order == DATES_DAY_FIRST ||
           read_times(column, timeline.order);
}

/* Among codes of two capitals, NA is one: Namibia, or the North Atlantic. */
static bool has_two_letter_codes(const Column *column) {
    for (uint32_t line = 0; line < column->count; line++) {
        uint32_t cell = cell_of_line(column, line);
        Cell text = has_text(column, cell) ? kept_text(column->kept, cell) : cell_of("NA");
        if (text.size != 2 || lower_case(text.text[0]) == text.text[0] ||
            lower_case(text.text[1]) == text.text[1])
            return false;
    }
    return true;
}

static bool read_texts(const Column *column, NameTable *texts) {
    bool codes = has_two_letter_codes(column);
    for (uint32_t line = 0; line < column->count; line++) {
        uint32_t cell = cell_of_line(column, line), index;
        column->values[line] = NAN;
        if (!has_text(column, cell) &&
            !(cell && codes && cell_equal(kept_text(column->kept, cell), cell_of("NA"))))
            continue;
        if (!name_table_add(texts, kept_text(column->kept, cell), &index, column->reading->error))
            return false;
        column->values[line] = index;
    }
    return true;
}

/* Whether it is kept. One that keep=all chose must say something about whole lines. */
static bool check_column(const Column *column) {
    uint32_t filled = 0, changing = 0;
    for (uint32_t line = 0; line < column->count; line++) {
        filled += has_text(column, cell_of_line(column, line));
        changing += (cell_of_line(column, line) & KEPT_CHANGES) != 0;
    }
    if (column->kept->columns[column->column].optional)
        return filled > 0 && changing <= filled / 2;
    if (changing)
        report_warn(&column->reading->report,
                    "\"%.*s\" changes along %u of the lines. Each keeps its first value.",
                    CELL_SHOWN(name_table_at(&column->kept->names, column->column)), changing);
    return true;
}

static bool add_attribute(Column *column, Attributes *attributes, NameTable *names,
                          NameTable *texts) {
    Reading *reading = column->reading;
    uint32_t index = names->names.count;
    if (!name_table_add(names, name_table_at(&column->kept->names, column->column), &index,
                        reading->error) ||
        !array_resize(&attributes->type, (size_t)index + 1, sizeof *attributes->type,
                      reading->error) ||
        !array_resize(&attributes->values, ((size_t)index + 1) * column->count, sizeof(double),
                      reading->error))
        return false;
    column->values = attributes->values + (size_t)index * column->count;
    attributes->type[index] = has_only_words(column)                             ? ATTRIBUTE_TEXT
                              : read_numbers(column, column->kept->decimal)      ? ATTRIBUTE_NUMBER
                              : read_times(column, reading->settings.date_order) ? ATTRIBUTE_TIME
                                                                                 : ATTRIBUTE_TEXT;
    return attributes->type[index] != ATTRIBUTE_TEXT || read_texts(column, texts);
}

bool attributes_finish(Reading *reading, const uint32_t *pending_of_line, Content *content) {
    const Kept *kept = &reading->builder.kept;
    Attributes *attributes = &content->attributes;
    NameTable names = {0}, texts = {0};
    Column column = {reading, kept, pending_of_line, .count = content->lines.count};
    bool ok = kept_check_size(kept, column.count, reading->error);
    for (; ok && column.column < kept->names.names.count; column.column++)
        ok = !check_column(&column) || add_attribute(&column, attributes, &names, &texts);
    attributes->names = names.names;
    attributes->texts = texts.names;
    free(names.slots);
    free(texts.slots);
    if (kept->any_cut)
        report_warn(&reading->report, "Attributes longer than %d bytes were cut to that length.",
                    LIMIT_ID_BYTES);
    if (ok && reading->settings.keep_all && !attributes->names.count)
        report_warn(&reading->report, "keep=all found nothing to keep: no other column or property "
                                      "has one value for each line.");
    return ok && describe_attributes(content, &reading->report, reading->error);
}
