/* Finds the header among the title, comment and unit rows at the top of a table. */
#ifndef SERVER_READ_TABLE_HEADER_H
#define SERVER_READ_TABLE_HEADER_H

#include "server/read/table/table.h"

/* Sets the table's header, width and first_data from its closed preview. */
bool header_find(Table *table);

typedef enum { AXIS_NONE, AXIS_NUMBER, AXIS_DATE, AXIS_MONTH } AxisType;

/* Whether a header is a place on the x axis: 1960, X1960, "1960 [YR1960]", 1/22/20 or Jan.
 * Cuts it down to the value. */
AxisType header_axis_type(Cell *name);

#endif
