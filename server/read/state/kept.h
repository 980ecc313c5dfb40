/* Collects the attributes that `keep` asks for. Each is text until the whole file shows its type.
 * It starts zeroed. */
#ifndef SERVER_READ_STATE_KEPT_H
#define SERVER_READ_STATE_KEPT_H

#include "server/read/state/name_table.h"
#include "server/read/values/number.h"

typedef struct {
    /* By line: 0 with no value, or else an index in `texts` plus one, with the flags below. */
    uint32_t *cells;
    size_t capacity;
    bool optional; /* it is left out if it changes along most lines */
} KeptColumn;

enum {
    KEPT_CHANGES = 1 << 30, /* a later row of the line has another value */
    KEPT_MISSING = 1 << 29, /* the text is a way to write that there is no value */
    KEPT_TEXT = KEPT_MISSING - 1,
};

typedef struct {
    NameTable names, texts;
    KeptColumn *columns; /* one for each name */
    size_t column_capacity;
    uint64_t given; /* how many cells have a value */
    bool any_cut;   /* to the length of an id */
    NumberFormat decimal;
} Kept;

/* The column with this name, which is added if it is new. */
bool kept_find_column(Kept *kept, Cell name, bool optional, uint32_t *column, Error *error);

/* A line keeps the first value that is not missing. */
bool kept_set(Kept *kept, uint32_t column, uint32_t line, Cell value, Error *error);

static inline uint32_t kept_cell(const Kept *kept, uint32_t column, uint32_t line) {
    return line < kept->columns[column].capacity ? kept->columns[column].cells[line] : 0;
}

static inline Cell kept_text(const Kept *kept, uint32_t cell) {
    return name_table_at(&kept->texts, (cell & KEPT_TEXT) - 1);
}

/* Whether a mark for a missing number is also a common word or code, as M is for male and ND for
 * North Dakota. Among texts it is one of them. */
bool kept_is_word(Cell mark);

/* Refuses so many lines where most lack most attributes, since each has room for all. */
bool kept_check_size(const Kept *kept, size_t lines, Error *error);

/* Takes the next name off a list such as a,b. False at its end. */
bool kept_next_name(const char **list, Cell *name);

void kept_clear(Kept *kept);

#endif
