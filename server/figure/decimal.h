/* Round numbers kept as digits and a power of ten, so that no label shows binary rounding. */
#ifndef SERVER_FIGURE_DECIMAL_H
#define SERVER_FIGURE_DECIMAL_H

#include <stdint.h>

enum { DECIMAL_TEXT_SIZE = 56 };

typedef struct {
    int64_t digits;
    int exponent;
} Decimal;

typedef enum {
    NOTATION_PLAIN,      /* 2015, or 0.50: a negative exponent is the number of decimals */
    NOTATION_GROUPED,    /* 12,500 */
    NOTATION_SCIENTIFIC, /* 1.25×10⁴ */
} Notation;

/* The nearest double. */
double decimal_value(Decimal number);

/* The step at `level`, from 0, in the series 5, 2, 1, 0.5, ... that starts in `span`'s decade. */
Decimal decimal_step(double span, int level);

/* How to write multiples of 10^`exponent` whose size is up to `largest`. */
Notation decimal_notation(double largest, int exponent);

/* A number too long for `notation` is written the scientific way. */
void decimal_write(Decimal number, Notation notation, char text[DECIMAL_TEXT_SIZE]);

#endif
