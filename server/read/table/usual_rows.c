#include "server/read/table/usual_rows.h"

#include "engine/base/minmax.h"
#include "server/read/table/fields.h"
#include "server/read/table/id_check.h"
#include "server/read/table/long_table.h"
#include "server/read/table/table_reader.h"

#include <float.h>

/* A line feed before `end` stops every scan, so none checks its bounds. A scan reads a word at a
 * time, which may go this far past that line feed. */
enum { WORD_BYTES = sizeof(uint64_t) };

/* Then no row with a number for y repeats the header. */
static bool header_names_y(const Table *table) {
    double number;
    return !number_plain(row_cell(&table->header, table->plan.y), &number);
}

const char *usual_rows_end(const Table *table, const Splitter *splitter, Cell text) {
    const Plan *plan = &table->plan;
    bool has_any = table->planned && plan->layout == LAYOUT_LONG && plan->x != plan->y &&
                   plan->value_count == 0 && splitter->separator != ' ' &&
                   splitter->capacity >= table->width && header_names_y(table);
    const char *feed =
        has_any && text.size > WORD_BYTES ? memrchr(text.text, '\n', text.size - WORD_BYTES) : NULL;
    return feed ? feed + 1 : text.text;
}

static inline const char *scan_digits(const char *at, uint64_t *digits) {
    for (unsigned digit; (digit = (unsigned char)*at - (unsigned)'0') < 10; at++)
        *digits = *digits * 10 + digit;
    return at;
}

/* As number_scan, but NULL for what is not finite, and for all but whole numbers unless the decimal
 * mark is known to be a point. */
__attribute__((always_inline)) static inline const char *
scan_number(const char *start, const char *end, bool has_point, double *value) {
    bool negative = *start == '-';
    uint64_t digits = 0;
    const char *at = scan_digits(start + negative, &digits);
    size_t count = (size_t)(at - start) - negative, decimals = 0;
    if (*at == '.' && has_point) {
        const char *fraction = at + 1;
        at = scan_digits(fraction, &digits);
        decimals = (size_t)(at - fraction);
    }
    count += decimals;
    if (count == 0 || count > DBL_DIG || lower_case(*at) == 'e') {
        double scanned = NAN;
        at = has_point ? number_scan(start, end, &scanned) : NULL;
        *value = scanned;
        return isfinite(scanned) ? at : NULL;
    }
    double power = NUMBER_POWERS[decimals];
    *value = (double)(int64_t)digits / (negative ? -power : power);
    return at;
}

static inline uint64_t word_at(const char *text) {
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return word;
}

/* The top bit of the first byte that is `c`, and perhaps of later bytes. */
static inline uint64_t mark_byte(uint64_t word, char c) {
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    word ^= ones * (unsigned char)c;
    return (word - ones) & ~word & ones << 7;
}

/* Returns the end of the cell, or NULL if it is quoted. */
static inline const char *scan_text(const char *start, char separator, Cell *cell) {
    const char *at = start;
    uint64_t stops;
    for (;; at += WORD_BYTES) {
        uint64_t word = word_at(at);
        stops = mark_byte(word, separator) | mark_byte(word, '\n') | mark_byte(word, '\r');
        if (stops)
            break;
    }
    at += __builtin_ctzll(stops) / 8;
    return splitter_plain_cell(start, at, cell) ? at : NULL;
}

/* Whether the text before `end` starts with `known`. */
static inline bool starts_with(const char *at, const char *end, Cell known) {
    if ((size_t)(end - at) < known.size)
        return false;
    uint32_t i = 0;
    for (; i + WORD_BYTES < known.size; i += WORD_BYTES)
        if (word_at(at + i) != word_at(known.text + i))
            return false;
    return (word_at(at + i) ^ word_at(known.text + i)) << 8 * (i + WORD_BYTES - known.size) == 0;
}

/* NULL unless a line ending is at `at`. */
static inline const char *next_row(const char *at) {
    return at[0] == '\n' ? at + 1 : at[0] == '\r' && at[1] == '\n' ? at + 2 : NULL;
}

/* What stays the same from row to row, and what the last row left. */
typedef struct {
    const char *end;
    char separator;
    bool has_point;
    int x, y, id, last; /* columns */
    Cell *cells;
    Point point;
    Cell id_text; /* untrimmed, with the byte that ends it; empty before the first row */
    bool same_id; /* as the row before */
} Scan;

/* Returns the start of the next row, or NULL if this one is not usual. */
static inline const char *scan_row(Scan *scan, const char *at) {
    scan->same_id = false;
    for (int column = 0;; column++, at++) {
        const char *start = at;
        if (column == scan->x || column == scan->y) {
            double *value = column == scan->x ? &scan->point.x : &scan->point.y;
            if (!(at = scan_number(start, scan->end, scan->has_point, value)))
                return NULL;
            scan->cells[column] = (Cell){start, (uint32_t)(at - start)};
        } else if (column == scan->id && scan->id_text.size &&
                   starts_with(at, scan->end, scan->id_text)) {
            scan->same_id = true;
            at += scan->id_text.size - 1;
        } else if (!(at = scan_text(start, scan->separator, &scan->cells[column]))) {
            return NULL;
        } else if (column == scan->id) {
            scan->id_text = (Cell){start, (uint32_t)(at - start) + 1};
        }
        if (column == scan->last)
            break;
        if (*at != scan->separator)
            return NULL;
    }
    return next_row(at);
}

/* Where the last two cells are the point, most rows start as the one before did, with `lead`. Adds
 * such rows to the latest line while the builder has room, and returns the start of the next. */
__attribute__((noinline)) static const char *continue_line(const Scan *scan, Cell lead,
                                                           const char *at, Builder *builder) {
    double *firsts = (scan->x < scan->y ? builder->x : builder->y) + builder->count;
    double *seconds = (scan->x < scan->y ? builder->y : builder->x) + builder->count;
    const char *end = scan->end;
    size_t count = 0, room = builder->capacity - builder->count;
    for (; count < room && starts_with(at, end, lead); count++) {
        double first, second;
        const char *next = scan_number(at + lead.size, end, true, &first);
        if (!next || *next != scan->separator ||
            !(next = scan_number(next + 1, end, true, &second)) || !(next = next_row(next)))
            break;
        firsts[count] = first;
        seconds[count] = second;
        at = next;
    }
    builder->count += count;
    builder->pending[builder->latest].size += (uint32_t)count;
    return at;
}

/* Whether all that a row does is to add its point to the line of its id. */
static bool rows_only_add_points(const Table *table) {
    const Plan *plan = &table->plan;
    return plan->x != NO_COLUMN && plan->id_count <= 1 && plan->group == NO_COLUMN &&
           table->kept_count == 0 && !id_check_is_needed(&table->id_check);
}

bool usual_rows_read(Table *table, Splitter *splitter, Cell *text, const char *end) {
    const Plan *plan = &table->plan;
    Builder *builder = &table->reading->builder;
    if (table->held.count)
        return true;
    Scan scan = {end,
                 splitter->separator,
                 table->decimal.mark == MARK_POINT,
                 .x = plan->x_from_times ? NO_COLUMN : plan->x,
                 .y = plan->y,
                 .id = plan->id_count ? plan->id[0] : NO_COLUMN,
                 .last = (int)table->width - 1,
                 .cells = splitter->cells,
                 .point = {NAN, NAN}};
    Row row = {splitter->cells, table->width, splitter->row.number};
    bool only_points = rows_only_add_points(table), has_time = plan->times.column != NO_COLUMN;
    bool ends_in_point = only_points && !has_time && scan.has_point &&
                         min(scan.x, scan.y) == scan.last - 1 && scan.last > 1 &&
                         scan.id < scan.last - 1;
    bool is_open = false; /* the row before added a point, and so to the latest line */
    const char *at = text->text;
    for (const char *next; at < end && (next = scan_row(&scan, at)); at = next) {
        /* What makes a comment or a total shows in the first cell. */
        char first = row.cells[0].size ? row.cells[0].text[0] : '0';
        bool is_passed = is_digit(first) || (scan.same_id && scan.id == 0 && first != '#');
        if (!is_passed && !table_is_data(table, &row))
            break;
        row.number++;
        table->rows++;
        double time = NAN;
        if (has_time && !fields_time(table, &row, &time))
            return false;
        Point point = {plan->x_from_times ? time : scan.point.x, scan.point.y};
        size_t count = builder->count;
        bool goes_on = only_points && is_open && (scan.same_id || scan.id == NO_COLUMN) &&
                       !(has_time && isnan(time));
        if (!(goes_on ? builder_add(builder, builder->latest, point.x, point.y, time,
                                    table->reading->error)
                      : long_table_add_point(table, &row, point, time)))
            return false;
        is_open = builder->count > count;
        if (is_open && ends_in_point && !builder->owner && *row.cells[0].text != '#') {
            Cell lead = {at, (uint32_t)(row.cells[scan.last - 1].text - at)};
            count = builder->count;
            next = continue_line(&scan, lead, next, builder);
            row.number += builder->count - count;
            table->rows += builder->count - count;
        }
    }
    splitter->row.number = row.number;
    *text = cell_after(*text, (uint32_t)(at - text->text));
    return true;
}
