/* The reader of JSON. */
#ifndef SERVER_READ_JSON_JSON_H
#define SERVER_READ_JSON_JSON_H

#include "server/read/state/reading.h"

/* Takes the input to its end, and gives its points to the builder. */
bool json_read(Reading *reading);

#endif
