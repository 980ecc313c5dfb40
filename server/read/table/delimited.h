/* The reader of delimited text. */
#ifndef SERVER_READ_TABLE_DELIMITED_H
#define SERVER_READ_TABLE_DELIMITED_H

#include "server/read/state/reading.h"

/* Takes the input to its end, and gives its points to the builder. */
bool delimited_read(Reading *reading);

#endif
