/* The default view and grid. */
#ifndef SERVER_READ_LINES_FRAME_H
#define SERVER_READ_LINES_FRAME_H

#include "server/read/state/reading.h"

/* Sets the summary's view, grid and radius, from the options or else from the lines. */
bool frame_lines(Reading *reading, Content *content);

#endif
