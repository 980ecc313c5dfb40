#include "server/read/values/number.h"

#include "server/base/array.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* Long enough for the 309 digits of the largest double, written out. */
enum { MAX_DIGITS = 400, MAX_SPELLED = 64 };

const double NUMBER_POWERS[NUMBER_POWER_COUNT] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* digits * 10^exponent, where one operation on exact operands gives it (Clinger 1990). */
static inline bool scale_exactly(uint64_t digits, int exponent, double *value) {
    if (abs(exponent) >= NUMBER_POWER_COUNT)
        return false;
    double power = NUMBER_POWERS[abs(exponent)];
    if (digits <= (uint64_t)1 << DBL_MANT_DIG) {
        *value = exponent < 0 ? (double)digits / power : (double)digits * power;
        return true;
    }
    /* Rounding to a long double and then to a double errs only where the first rounding lands
     * half-way between two doubles: then, and only then, the mirror image is a double too. */
    long double wide = exponent < 0 ? (long double)digits / power : (long double)digits * power;
    *value = (double)wide;
    long double mirror = wide + (wide - *value);
    return (LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113) &&
           (wide == *value || (long double)(double)mirror != mirror);
}

/* The point is left out, since strtod would look for the locale's. */
static double scale_slowly(const char *text, const char *end, int exponent) {
    char digits[MAX_DIGITS + 16];
    size_t count = 0;
    for (; text < end; text++)
        if (*text != '.')
            digits[count++] = *text;
    snprintf(digits + count, sizeof digits - count, "e%d", exponent);
    return strtod(digits, NULL);
}

static inline const char *scan_digits(const char *at, const char *end, uint64_t *digits) {
    uint64_t sum = *digits;
    for (; at < end && is_digit(*at); at++)
        sum = sum * 10 + (uint64_t)(*at - '0');
    *digits = sum;
    return at;
}

static const char *scan_exponent(const char *start, const char *end, int *exponent) {
    const char *at = start + 1;
    bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    if (at == end || !is_digit(*at))
        return start;
    int size = 0;
    for (; at < end && is_digit(*at); at++)
        size = size < 100000 ? size * 10 + (*at - '0') : size;
    *exponent += negative ? -size : size;
    return at;
}

const char *number_scan(const char *text, const char *end, double *value) {
    bool negative = text < end && *text == '-';
    text += text < end && (*text == '-' || *text == '+');
    uint64_t digits = 0;
    const char *at = scan_digits(text, end, &digits);
    ptrdiff_t count = at - text, decimals = 0;
    if (at < end && *at == '.') {
        const char *fraction = at + 1;
        at = scan_digits(fraction, end, &digits);
        decimals = at - fraction;
    }
    count += decimals;
    if (count == 0 || count > MAX_DIGITS)
        return NULL;
    const char *digits_end = at;
    int exponent = -(int)decimals;
    if (at < end && (*at == 'e' || *at == 'E'))
        at = scan_exponent(at, end, &exponent);
    /* Nineteen digits always fit in 64 bits. Leading zeros add nothing. */
    for (const char *lead = text; count > 19 && lead < digits_end && (*lead == '0' || *lead == '.');
         lead++)
        count -= *lead == '0';
    if (count > 19 || !scale_exactly(digits, exponent, value))
        *value = scale_slowly(text, digits_end, exponent);
    *value = negative ? -*value : *value;
    return at;
}

static bool drop_any(Cell *cell, const char *const *words, size_t count, bool suffix) {
    for (size_t i = 0; i < count; i++)
        if (suffix ? cell_drop_suffix(cell, words[i]) : cell_drop_prefix(cell, words[i])) {
            *cell = cell_trim(*cell);
            return true;
        }
    return false;
}

static bool drop_thousands_mark(Cell *cell, char mark) {
    static const char *const marks[] = {" ", "'", "\xc2\xa0", "\u202f", "\u2009", "\u2019"};
    if (cell_drop_prefix(cell, mark == '.' ? "," : "."))
        return true;
    for (size_t i = 0; i < ARRAY_COUNT(marks); i++)
        if (cell_drop_prefix(cell, marks[i]))
            return true;
    return false;
}

/* An unsigned number with this decimal mark, or NaN. Thousands come in threes, after a first group
 * of one to three digits. India groups the higher digits in twos. */
static double read_grouped(Cell cell, char mark) {
    char plain[MAX_SPELLED] = "";
    uint32_t size = 0, run = 0, groups = 0;
    if (cell.size == 0 || cell.size > MAX_SPELLED ||
        !(is_digit(cell.text[0]) || cell.text[0] == mark))
        return NAN;
    while (cell.size) {
        if (is_digit(cell.text[0])) {
            plain[size++] = cell.text[0];
            cell = cell_after(cell, 1);
            run++;
            continue;
        }
        uint32_t shortest = groups == 0 ? 1 : cell.text[0] == ',' ? 2 : 3;
        if (!drop_thousands_mark(&cell, mark))
            break;
        if (run < shortest || run > 3 || plain[0] == '0')
            return NAN;
        groups++;
        run = 0;
    }
    if (groups && run != 3)
        return NAN;
    memcpy(plain + size, cell.text, cell.size);
    if (cell.size && cell.text[0] == mark)
        plain[size] = '.';
    double value;
    return number_plain((Cell){plain, size + cell.size}, &value) ? value : NAN;
}

/* Degrees, perhaps followed by minutes and seconds, each ended by its sign. */
static double read_arc(Cell cell, char mark) {
    static const char *const signs[][3] = {
        {"\u00b0", "\u00ba", "d"}, {"'", "\u2032", "\u2019"}, {"\"", "\u2033", "''"}};
    double sum = 0, unit = 1;
    for (size_t part = 0; part < ARRAY_COUNT(signs); part++) {
        uint32_t size = 0;
        while (size < cell.size && (is_digit(cell.text[size]) || cell.text[size] == mark))
            size++;
        double value = read_grouped((Cell){cell.text, size}, mark);
        sum += part && value >= 60 ? NAN : value / unit;
        unit *= 60;
        cell = cell_trim(cell_after(cell, size));
        if (cell.size && !drop_any(&cell, signs[part], 3, false))
            return NAN;
        if (cell.size == 0)
            return sum;
    }
    return NAN;
}

/* Strips what stands around the digits, and returns the sign that it gave. */
static double strip_sign(Cell *cell, bool degrees) {
    static const char *const minus[] = {"-", "\u2212", "\u2013"};
    static const char *const units[] = {"$", "\u20ac", "\u00a3", "\u00a5", "%"};
    static const char *const south_west[] = {"s", "w"}, *const north_east[] = {"n", "e"};
    if (degrees && (drop_any(cell, south_west, 2, true) || drop_any(cell, south_west, 2, false)))
        return -1;
    if (degrees && (drop_any(cell, north_east, 2, true) || drop_any(cell, north_east, 2, false)))
        return 1;
    bool negative = cell->size > 2 && cell->text[0] == '(' && cell->text[cell->size - 1] == ')';
    if (negative)
        *cell = (Cell){cell->text + 1, cell->size - 2};
    negative = negative || drop_any(cell, minus, ARRAY_COUNT(minus), false);
    if (!negative)
        cell_drop_prefix(cell, "+");
    if (!drop_any(cell, units, ARRAY_COUNT(units), false))
        drop_any(cell, units, ARRAY_COUNT(units), true);
    return negative || cell_drop_prefix(cell, "-") || cell_drop_suffix(cell, "-") ? -1 : 1;
}

/* Most cells are digits around at most one mark. False for the others, and for 1.234 and 1,234. */
static bool read_simple(Cell cell, NumberCandidates *candidates) {
    const char *point = memchr(cell.text, '.', cell.size);
    const char *mark = point ? point : memchr(cell.text, ',', cell.size);
    char copy[MAX_SPELLED] = "";
    if (mark && cell.text + cell.size - mark == 4 && mark - cell.text <= 4)
        return false;
    if (mark && !point && cell.size <= sizeof copy) {
        memcpy(copy, cell.text, cell.size);
        copy[mark - cell.text] = '.';
        cell.text = copy;
    }
    double value;
    if (!number_plain(cell, &value))
        return false;
    *candidates = (NumberCandidates){mark && !point ? NAN : value, point ? NAN : value};
    return true;
}

NumberCandidates number_candidates(Cell cell, bool degrees) {
    NumberCandidates candidates = {NAN, NAN};
    cell = cell_trim(cell);
    if (cell.size == 0 || read_simple(cell, &candidates) || (is_letter(cell.text[0]) && !degrees))
        return candidates;
    double sign = strip_sign(&cell, degrees);
    candidates = (NumberCandidates){sign * read_grouped(cell, '.'), sign * read_grouped(cell, ',')};
    if (degrees && !number_has_candidate(candidates))
        candidates = (NumberCandidates){sign * read_arc(cell, '.'), sign * read_arc(cell, ',')};
    /* No angle has thousands. */
    if (degrees && fabs(candidates.point) > fabs(candidates.comma))
        candidates.point = NAN;
    if (degrees && fabs(candidates.comma) > fabs(candidates.point))
        candidates.comma = NAN;
    return candidates;
}

ValueStatus number_read_spelled(NumberFormat *decimal, Cell cell, bool degrees, double *value) {
    NumberCandidates candidates = number_candidates(cell, degrees);
    *value = NAN;
    if (!number_has_candidate(candidates))
        return cell_is_missing(cell) ? VALUE_MISSING : VALUE_MALFORMED;
    if (decimal->mark == MARK_UNKNOWN && candidates.point != candidates.comma) {
        bool fraction = fabs(candidates.point) < fabs(candidates.comma);
        if (isnan(candidates.point))
            decimal->mark = MARK_COMMA;
        else if (isnan(candidates.comma) || (decimal->expect_point && fraction))
            decimal->mark = MARK_POINT;
        else
            return VALUE_AMBIGUOUS;
    }
    double reading = decimal->mark == MARK_COMMA ? candidates.comma : candidates.point;
    if (!isfinite(reading))
        return isnan(reading) ? VALUE_INCONSISTENT : VALUE_MISSING;
    *value = reading;
    return VALUE_OK;
}
