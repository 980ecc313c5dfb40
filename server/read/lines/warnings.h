/* Warns of lines that were read by the rules, but may not be what the user meant. */
#ifndef SERVER_READ_LINES_WARNINGS_H
#define SERVER_READ_LINES_WARNINGS_H

#include "server/read/state/reading.h"

/* `same_time` counts the points that are at the time of the point before them, but elsewhere. */
bool warnings_report(Reading *reading, const Content *content, size_t same_time);

#endif
