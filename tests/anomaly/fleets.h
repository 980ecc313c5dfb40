/* Seeded fleets of series and of tracks as CSV, with the faults that the score must find. An
 * ordinary line's id is its number, and a faulty one's is the reason that it should get. */
#ifndef TESTS_ANOMALY_FLEETS_H
#define TESTS_ANOMALY_FLEETS_H

#include "server/base/bytes.h"

#include <stdint.h>

/* What makes a fleet hard to judge, though none of it is a fault. */
typedef enum {
    FLEET_PLAIN,
    FLEET_UNEQUAL,     /* lines start late, end early or have a gap */
    FLEET_IRREGULAR,   /* each is sampled at its own moments, and some sparsely */
    FLEET_POPULATIONS, /* with other phases and noise, or other speeds */
    FLEET_IDLE,        /* series only: a third lie at 0, or just above */
    FLEET_MAGNITUDES,  /* series only: from thousandths to thousands */
    FLEET_MOORED,      /* tracks only: most never leave, and others wait before they do */
    FLEET_ANTIMERIDIAN,
} FleetKind;

enum { FLEET_LINES = 600, FLEET_START = 1704067200 /* 2024-01-01 */, FLEET_STEP = 300 };

/* How many times as long a step takes for the slow track, and for the one that stops. */
enum { SLOWNESS = 6, STOP_STEPS = 70 };

/* A brief fault lasts from `first` to `last`, in steps. Both are 0 for any other. */
typedef struct {
    const char *reason;
    int first, last;
} Fault;

/* Each ends with one that has no reason. */
extern const Fault SERIES_FAULTS[], TRACK_FAULTS[];

/* FLEET_LINES ordinary lines, and then the faulty ones if they are asked for. */
Bytes fleet_of_series(FleetKind kind, bool with_faults, uint64_t seed);
Bytes fleet_of_tracks(FleetKind kind, bool with_faults, uint64_t seed);

#endif
