#include "server/read/table/split.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <inttypes.h>
#include <stdlib.h>

void splitter_init(Splitter *splitter, char separator, Error *error) {
    *splitter = (Splitter){.separator = separator, .error = error};
    splitter->stops[(unsigned char)separator] = true;
    splitter->stops['\n'] = splitter->stops['\r'] = true;
    splitter->stops['\t'] |= separator == ' ';
    csv_init(&splitter->parser, CSV_STRICT | CSV_STRICT_FINI | CSV_EMPTY_IS_NULL);
    csv_set_delim(&splitter->parser, (unsigned char)separator);
    csv_set_blk_size(&splitter->parser, 256 << 10);
    csv_set_realloc_func(&splitter->parser, realloc);
    csv_set_free_func(&splitter->parser, free);
}

static bool grow_cells(Splitter *splitter) {
    if (splitter->row.count >= LIMIT_COLUMNS)
        return error_set(splitter->error, ERROR_TOO_LARGE,
                         "Row %" PRIu64 " has more columns than the limit of %d.",
                         splitter->row.number + 1, LIMIT_COLUMNS);
    if (!array_grow(&splitter->cells, &splitter->capacity, 0, sizeof(Cell), splitter->error))
        return false;
    splitter->capacity = splitter->capacity < LIMIT_COLUMNS ? splitter->capacity : LIMIT_COLUMNS;
    return true;
}

static inline bool add_cell(Splitter *splitter, Cell cell) {
    if (splitter->row.count == splitter->capacity && !grow_cells(splitter))
        return false;
    splitter->cells[splitter->row.count++] = cell;
    return true;
}

static inline bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/* Moves past the line ending at `at`. Python on Windows writes CR CR LF. */
static inline SplitStatus end_row(Splitter *splitter, Cell *text, const char *at, bool last) {
    const char *end = text->text + text->size;
    if (!last && (at == end || (*at == '\r' && end - at < 3)))
        return SPLIT_MORE;
    if (at < end && *at++ == '\r') {
        if (end - at >= 2 && at[0] == '\r' && at[1] == '\n')
            at++;
        at += at < end && *at == '\n';
    }
    *text = (Cell){at, (uint32_t)(end - at)};
    splitter->row.cells = splitter->cells;
    splitter->row.number++;
    return SPLIT_ROW;
}

/* libcsv's buffer is used again for each field, so the cell's text is found when the row ends. */
static void on_field(void *text, size_t size, void *context) {
    Splitter *splitter = context;
    Cell cell = text ? (Cell){text, (uint32_t)size} : CELL_EMPTY;
    if (splitter->failed || (!text && splitter->separator == ' '))
        return;
    splitter->failed =
        !add_cell(splitter, cell) ||
        !(bytes_append(&splitter->unquoted, cell.text, cell.size) || error_memory(splitter->error));
}

static void on_row_end(int terminator, void *context) {
    (void)terminator;
    ((Splitter *)context)->row_ended = true;
}

static const char *find_line_end(const char *at, const char *end) {
    /* In steps, since either character may be absent from all the rest of the text. */
    for (size_t step; at < end; at += step) {
        step = end - at < 512 ? (size_t)(end - at) : 512;
        const char *feed = memchr(at, '\n', step);
        const char *carriage = memchr(at, '\r', feed ? (size_t)(feed - at) : step);
        if (feed || carriage)
            return carriage ? carriage : feed;
    }
    return end;
}

/* Feeds libcsv a line at a time, until it ends a row. Returns where, or NULL for bad quoting. */
static const char *feed_lines(Splitter *splitter, Cell text, bool one_line) {
    const char *at = text.text, *end = at + text.size;
    for (;; at++) {
        const char *line_end = find_line_end(at, end);
        size_t size = (size_t)(line_end - at) + (line_end < end);
        if (csv_parse(&splitter->parser, at, size, on_field, on_row_end, splitter) != size)
            return NULL;
        at = line_end;
        if (splitter->row_ended || splitter->failed || at == end || one_line)
            return at;
    }
}

static SplitStatus refuse_quoting(Splitter *splitter, bool open) {
    error_set(splitter->error, ERROR_UNREADABLE, "Row %" PRIu64 " %s", splitter->row.number + 1,
              open ? "opens a quote that is never closed. The file may be cut short."
                   : "has a stray quote. Put the whole field in quotes and double the quotes "
                     "inside it, or pass the right separator.");
    return SPLIT_FAILED;
}

/* Sets `as_plain` instead for a comment, whose quotes need not pair. */
static SplitStatus split_quoted(Splitter *splitter, Cell *text, bool last, bool *as_plain) {
    struct csv_parser *parser = &splitter->parser;
    bool comment = text->text[0] == '#';
    splitter->row.count = 0;
    splitter->unquoted.size = 0;
    splitter->row_ended = false;
    const char *at = feed_lines(splitter, *text, comment);
    if (!at && csv_error(parser) != CSV_EPARSE)
        splitter->failed = !error_memory(splitter->error);
    bool open = at && !splitter->row_ended && csv_fini(parser, on_field, on_row_end, splitter) != 0;
    if (!at || open) { /* forget the rest of the row */
        csv_set_opts(parser, 0);
        csv_fini(parser, NULL, NULL, NULL);
        csv_set_opts(parser, CSV_STRICT | CSV_STRICT_FINI | CSV_EMPTY_IS_NULL);
    }
    if (splitter->failed)
        return SPLIT_FAILED;
    *as_plain = comment && (!at || open);
    if (*as_plain || (at == text->text + text->size && !last))
        return SPLIT_MORE;
    if (!at || open)
        return refuse_quoting(splitter, open);
    const char *field = splitter->unquoted.data;
    for (uint32_t i = 0; i < splitter->row.count; field += splitter->cells[i++].size)
        splitter->cells[i].text = field;
    return end_row(splitter, text, at, last);
}

/* Sets `quoted`, if it is not NULL, and stops at a field that starts with a quote. */
static inline SplitStatus split_plain(Splitter *splitter, Cell *text, bool last, bool *quoted) {
    const char *at = text->text, *end = at + text->size;
    const bool *stops = splitter->stops;
    splitter->row.count = 0;
    for (;; at++) {
        const char *start = at;
        while (at < end && !stops[(unsigned char)*at])
            at++;
        Cell cell;
        if (!splitter_plain_cell(start, at, &cell) && quoted) {
            *quoted = true;
            return SPLIT_MORE;
        }
        if ((cell.size || splitter->separator != ' ') && !add_cell(splitter, cell))
            return SPLIT_FAILED;
        if (at == end || is_line_end(*at))
            return end_row(splitter, text, at, last);
    }
}

SplitStatus splitter_next(Splitter *splitter, Cell *text, bool last) {
    bool quoted = false, as_plain = false;
    SplitStatus status = split_plain(splitter, text, last, &quoted);
    if (quoted)
        status = split_quoted(splitter, text, last, &as_plain);
    return as_plain ? split_plain(splitter, text, last, NULL) : status;
}

void splitter_clear(Splitter *splitter) {
    csv_free(&splitter->parser);
    free(splitter->cells);
    bytes_clear(&splitter->unquoted);
}
