#include "server/figure/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* With signs and separators, this many digits fit a label. */
enum { MOST_DIGITS = 24 };

double decimal_value(Decimal number) {
    char text[DECIMAL_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRId64 "e%d", number.digits, number.exponent);
    return strtod(text, NULL);
}

Decimal decimal_step(double span, int level) {
    static const int LEADS[] = {5, 2, 1};
    return (Decimal){LEADS[level % 3], (int)floor(log10(span)) - level / 3};
}

Notation decimal_notation(double largest, int exponent) {
    if (largest < 1e-4 || (largest >= 1e9 && exponent >= 6))
        return NOTATION_SCIENTIFIC;
    /* Four digits stay together, for they are often a year. */
    return largest >= 1e4 ? NOTATION_GROUPED : NOTATION_PLAIN;
}

static void write_scientific(const char *digits, int exponent, char *end) {
    static const char *const RAISED[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    int count = (int)strlen(digits);
    char power[16];
    snprintf(power, sizeof power, "%d", exponent + count - 1);
    while (count > 1 && digits[count - 1] == '0')
        count--;
    if (count > 1 || digits[0] != '1') {
        *end++ = digits[0];
        if (count > 1)
            end = mempcpy(stpcpy(end, "."), digits + 1, (size_t)count - 1);
        end = stpcpy(end, "×");
    }
    end = stpcpy(end, "10");
    for (const char *at = power; *at; at++)
        end = stpcpy(end, *at == '-' ? "⁻" : RAISED[*at - '0']);
}

static void write_positional(const char *digits, int exponent, bool grouped, char *end) {
    int leading = exponent + (int)strlen(digits) - 1; /* the power of the first digit */
    for (int power = leading > 0 ? leading : 0; power >= 0 || power >= exponent; power--) {
        if (power == -1)
            *end++ = '.';
        *end++ = power <= leading && power >= exponent ? digits[leading - power] : '0';
        if (grouped && power > 0 && power % 3 == 0)
            *end++ = ',';
    }
    *end = '\0';
}

void decimal_write(Decimal number, Notation notation, char text[DECIMAL_TEXT_SIZE]) {
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%" PRId64, imaxabs(number.digits));
    char *end = stpcpy(text, number.digits < 0 ? "−" : "");
    int places = number.exponent < 0 ? -number.exponent : count + number.exponent;
    bool scientific = notation == NOTATION_SCIENTIFIC || places > MOST_DIGITS;
    if (number.digits == 0 && (scientific || number.exponent > 0))
        stpcpy(end, "0");
    else if (scientific)
        write_scientific(digits, number.exponent, end);
    else
        write_positional(digits, number.exponent, notation == NOTATION_GROUPED, end);
}
