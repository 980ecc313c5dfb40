/* The times of a JSON track. They stand in its points, or in a list beside them: `coordTimes` from
 * togeojson, or `timestamps` from deck.gl. Nothing that is wrong with them refuses an upload. */
#ifndef SERVER_READ_JSON_TIMES_H
#define SERVER_READ_JSON_TIMES_H

#include "server/read/state/reading.h"

/* A list of times for the line in hand. It starts zeroed. */
typedef struct {
    double *items;
    size_t count, capacity;
    uint64_t misfits;    /* lines whose list had another length than their points */
    uint64_t unreadable; /* times that were given, and are neither dates nor numbers */
} TimeList;

/* Seconds, from an ISO 8601 date or from a number of any of the usual units. NaN for all else. */
double times_read(Cell text);

/* Whether a list under this key holds times. */
bool times_is_key(Cell key);

bool times_add(TimeList *list, Cell text, Error *error);

/* Gives the times to the builder's last line, if it has as many points, and empties the list. */
bool times_apply(TimeList *list, Builder *builder, Error *error);

/* After the last line.  */
void times_finish(TimeList *list, Reading *reading);

#endif
