/* Numbers, as programs and as people write them. Results are correctly rounded in any locale. */
#ifndef SERVER_READ_VALUES_NUMBER_H
#define SERVER_READ_VALUES_NUMBER_H

#include "server/read/base/cell.h"

#include <math.h>

/* The powers of ten that a double holds exactly. */
enum { NUMBER_POWER_COUNT = 23 };
extern const double NUMBER_POWERS[NUMBER_POWER_COUNT];

/* Reads a number such as -1.5e3 from the start of the text, and returns its end, or NULL.
 * One that is too large comes back infinite. */
const char *number_scan(const char *text, const char *end, double *value);

/* Whether the whole cell is such a number. */
static inline bool number_plain(Cell cell, double *value) {
    return number_scan(cell.text, cell.text + cell.size, value) == cell.text + cell.size;
}

/* What a cell means with each decimal mark, or NaN: "1,5" has one reading, and "1,500" two. */
typedef struct {
    double point, comma;
} NumberCandidates;

/* Allows thousands separators, currency and percent signs, and accountants' negatives.
 * With `degrees`, also hemispheres (94.8W), and minutes and seconds of arc. */
NumberCandidates number_candidates(Cell cell, bool degrees);

static inline bool number_has_candidate(NumberCandidates candidates) {
    return !isnan(candidates.point) || !isnan(candidates.comma);
}

typedef enum { MARK_UNKNOWN, MARK_POINT, MARK_COMMA } DecimalMark;

/* The decimal mark of a file, which the first number that shows it settles. */
typedef struct {
    DecimalMark mark;
    bool expect_point; /* until then, whether to take 1.234 for a fraction */
} NumberFormat;

typedef enum {
    VALUE_OK,
    VALUE_MISSING, /* the result is NaN */
    VALUE_MALFORMED,
    VALUE_AMBIGUOUS,    /* it has two readings, and nothing has settled which */
    VALUE_INCONSISTENT, /* it contradicts what other values settled */
} ValueStatus;

ValueStatus number_read_spelled(NumberFormat *decimal, Cell cell, bool degrees, double *value);

/* Reads a finite number with the file's decimal mark. */
static inline ValueStatus number_read(NumberFormat *decimal, Cell cell, bool degrees,
                                      double *value) {
    if (decimal->mark == MARK_POINT && number_plain(cell, value) && isfinite(*value))
        return VALUE_OK;
    return number_read_spelled(decimal, cell, degrees, value);
}

#endif
