/* The options that change the values of series: resample, and then normalize. */
#ifndef SERVER_READ_LINES_TRANSFORM_H
#define SERVER_READ_LINES_TRANSFORM_H

#include "server/read/state/reading.h"

bool transform_lines(Reading *reading, Content *content);

#endif
