/* Makes the final lines out of the builder's ordered points. */
#ifndef SERVER_READ_LINES_ASSEMBLE_H
#define SERVER_READ_LINES_ASSEMBLE_H

#include "server/read/state/reading.h"

/* Drops what cannot be drawn, cuts at breaks and gaps, and moves the points into `content`, whose
 * kind must be decided. Sets its counts and bounds. The caller clears it, even after a failure. */
bool assemble_lines(Reading *reading, Content *content);

#endif
