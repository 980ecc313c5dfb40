/* Decides whether ordered points are tracks on the globe, series or paths in a plane. */
#ifndef SERVER_READ_LINES_KIND_H
#define SERVER_READ_LINES_KIND_H

#include "server/read/state/reading.h"

/* Longitudes run from -180 to 180 or from 0 to 360. The slack is for rounding in projections. */
static inline bool kind_on_globe(double longitude, double latitude) {
    return longitude >= -180.000001 && longitude <= 360 && fabs(latitude) <= 90;
}

/* Sets the summary's kind, x_is_time and y_is_log. */
bool kind_decide(Reading *reading, Summary *summary);

#endif
