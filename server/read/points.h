/* The first half of a read: text, then one format's reader into the builder. */
#ifndef SERVER_READ_POINTS_H
#define SERVER_READ_POINTS_H

#include "server/read/state/reading.h"

/* Leaves the points in order. The caller has set the options, the job and the error, and clears the
 * builder and the report, always. */
bool read_points(Reading *reading, const Source *source);

#endif
