/* Random lines with times and attributes, and the file that holds some of their points. */
#ifndef TESTS_FILTER_WORLD_H
#define TESTS_FILTER_WORLD_H

#include "engine/geometry/view.h"
#include "tests/support/support.h"

enum { WORLD_LINES = 60, WORLD_POINTS = 48, WORLD_SPAN = 100 };

typedef enum { WORLD_SERIES, WORLD_PLANE, WORLD_MAP, WORLD_KINDS } WorldKind;

typedef struct {
    double x, y; /* a map's x runs on past 180, and is wrapped in the file */
    double time; /* a whole number, or NaN */
    int part;
} WorldPoint;

typedef struct {
    char id[16];
    const char *type, *team; /* `type` is NULL where it is missing */
    double size;             /* or NaN */
    int count;
    WorldPoint points[WORLD_POINTS];
} WorldLine;

typedef struct {
    WorldKind kind;
    bool times_rise; /* otherwise some go backwards, and some are missing */
    double epoch;    /* the times lie within WORLD_SPAN after it */
    Box view;
    WorldLine lines[WORLD_LINES];
} World;

extern const char *const WORLD_TYPES[4];

/* From 0 to `count` - 1. */
int random_below(uint64_t *seed, int count);

/* The caller frees it. */
World *world_create(WorldKind kind, bool times_rise, uint64_t seed);

/* Stores the lines that have points, in a file with the same options whichever those are. */
void world_upload(const World *world, const char *name);

/* As a parameter's value. */
void world_write_box(const World *world, Box box, Bytes *text);

#endif
