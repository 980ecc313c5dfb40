/* Coordinates and boxes in parameters. */
#ifndef SERVER_READ_VALUES_COORDINATES_H
#define SERVER_READ_VALUES_COORDINATES_H

#include "server/model/content.h"
#include "server/read/base/cell.h"

/* Parses the parameter `name`, "x0,y0,x1,y1", as a box that makes a valid view of such data:
 * numbers, degrees, or ISO dates on a time axis. */
bool coordinates_parse_box(const char *name, const char *text, const Summary *summary, Box *box,
                           Error *error);

/* Parses the parameter `name` as an x coordinate: a number, or an ISO date on a time axis. */
bool coordinates_parse_x(const char *name, const char *text, const Summary *summary, double *x,
                         Error *error);

/* A time of this kind: a plain number if it is counted, and otherwise ISO 8601, or Unix time in
 * seconds or any of their usual fractions. */
bool coordinates_parse_time(Cell text, TimeKind kind, double *time);

#endif
