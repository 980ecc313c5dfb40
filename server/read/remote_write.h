/* Reads a request of Prometheus remote write 1.0. A series becomes the line that it is in the
 * answer to a range query. */
#ifndef SERVER_READ_REMOTE_WRITE_H
#define SERVER_READ_REMOTE_WRITE_H

#include "server/read/state/reading.h"

/* It takes the bytes from `source`, and leaves `reading->input` alone. A sample that is not finite,
 * such as a stale marker, is a break that has its x. A sound request may give no point at all. */
bool remote_write_read(Reading *reading, const Source *source);

#endif
