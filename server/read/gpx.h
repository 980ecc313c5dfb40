/* The reader of GPX. */
#ifndef SERVER_READ_GPX_H
#define SERVER_READ_GPX_H

#include "server/read/state/reading.h"

/* Takes the input to its end, and gives its points to the builder. */
bool gpx_read(Reading *reading);

#endif
