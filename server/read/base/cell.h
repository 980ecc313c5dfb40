/* A piece of the user's text: a cell of a table, a JSON value, an attribute. */
#ifndef SERVER_READ_BASE_CELL_H
#define SERVER_READ_BASE_CELL_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Borrowed, and not ended by a NUL. */
typedef struct {
    const char *text;
    uint32_t size;
} Cell;

#define CELL_EMPTY ((Cell){"", 0})

/* The arguments for "%.*s" in a message, cut to a length that suits a sentence. */
#define CELL_SHOWN(cell) (int)cell_cut(cell, 60).size, (cell).text

static inline Cell cell_of(const char *text) {
    return (Cell){text, (uint32_t)strlen(text)};
}

static inline Cell cell_after(Cell cell, uint32_t count) {
    return (Cell){cell.text + count, cell.size - count};
}

static inline bool cell_equal(Cell a, Cell b) {
    return a.size == b.size && memcmp(a.text, b.text, a.size) == 0;
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char lower_case(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline bool is_letter(char c) {
    return lower_case(c) >= 'a' && lower_case(c) <= 'z';
}

/* Without the blanks, no-break spaces, byte-order marks and NULs at its ends. */
Cell cell_trim(Cell cell);

/* At most `size` bytes of it, in whole characters. */
Cell cell_cut(Cell cell, uint32_t size);

/* These compare ASCII letters in any case. `words` is a list, separated by single spaces. */
bool cell_equal_folded(Cell a, Cell b);
bool cell_among(Cell cell, const char *words);
/* The place of `cell` in the list, from 0, or -1. */
int cell_index(Cell cell, const char *words);
/* Removes `word` from the start or end of the cell, if it is there. */
bool cell_drop_prefix(Cell *cell, const char *word);
bool cell_drop_suffix(Cell *cell, const char *word);

/* Whether it is empty, or one of the ways to write that there is no value. */
bool cell_is_missing(Cell cell);

/* Whether it is UTF-8, with no NUL. */
bool cell_is_text(Cell cell);

/* The length of the UTF-8 character that starts the `size` bytes at `text`, or 0 if none does. */
int utf8_length(const char *text, size_t size);

#endif
