/* What kind of value a cell holds. */
#ifndef SERVER_READ_VALUES_VALUE_TYPE_H
#define SERVER_READ_VALUES_VALUE_TYPE_H

#include "server/read/base/cell.h"

/* Those after TYPE_TEXT are values that can be drawn. */
typedef enum {
    TYPE_MISSING,
    TYPE_TEXT,
    TYPE_NUMBER,
    TYPE_DATE,  /* perhaps with a time of day */
    TYPE_CLOCK, /* a time of day alone */
    TYPE_POINT, /* in WKT, or a pair of numbers */
    TYPE_GEOMETRY,
    TYPE_COUNT,
} ValueType;

/* With `degrees`, angles such as 94.8W are numbers. */
ValueType value_type(Cell cell, bool degrees);

#endif
