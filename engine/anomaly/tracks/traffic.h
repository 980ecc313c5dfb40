/* What the tracks of a sample do in each cell of the ground: how many pass, which way they head,
 * how much they turn, how fast they go and whether they stop. A track counts once in each cell that
 * it enters, and in the cells around those.
 *
 * The grid repeats across the plane, so cells stay small however far apart the tracks lie. Two
 * places that share a cell can only make a track look more ordinary. */
#ifndef ENGINE_ANOMALY_TRACKS_TRAFFIC_H
#define ENGINE_ANOMALY_TRACKS_TRAFFIC_H

#include "engine/anomaly/tracks/path.h"

enum { TRAFFIC_CELL_STRIDES = 2, TRAFFIC_SIDE = 256, TRAFFIC_CELLS = TRAFFIC_SIDE * TRAFFIC_SIDE };

typedef struct {
    uint16_t tracks, timed, stopped, heading[PATH_HEADINGS];
    float turning, speed, speed_squared; /* summed over the tracks */
} TrafficCell;

_Static_assert(SAMPLE_LINES <= UINT16_MAX, "a cell can count every track");

/* It starts zeroed. */
typedef struct {
    int tracks;
    TrafficCell cells[TRAFFIC_CELLS];
} Traffic;

/* What one track does in a cell. */
typedef struct {
    uint16_t cell;
    uint16_t headings; /* a bit for each */
    bool stops;
    float strides, timed, turning, speed;
} Visit;

/* The cells that one track counts in. It starts zeroed, and can be used for one after another. */
typedef struct {
    int count;
    uint16_t index[TRAFFIC_CELLS]; /* of a cell's visit, if that visit names the cell */
    Visit visits[TRAFFIC_CELLS];
} Visits;

void visits_find(Visits *visits, const Path *path);
void traffic_add(Traffic *traffic, const Visit *visits, int count);

/* What other tracks do where one stride is. */
typedef struct {
    float tracks, same_way;      /* how many pass, and how many of them with about this heading */
    float turning;               /* in a stride, in radians either way */
    float timed, stopped;        /* how many have a speed, and how many of them stop */
    float speed, speed_variance; /* of its logarithm */
} Surroundings;

/* Fills one for each stride. `own` is NULL unless the track is among the traffic. */
void traffic_around(const Traffic *traffic, const Path *path, const Visits *own,
                    Surroundings *around);

#endif
