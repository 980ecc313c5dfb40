/* A year of temperatures in each of five climates, and a few series that no climate explains. */
#include "engine/base/random.h"
#include "server/sample/shapes.h"

#include <math.h>

enum { ODD_EVERY = 100 };

typedef struct {
    const char *name;
    int percent;
    double mean, swing; /* degrees Celsius */
    double warmest;     /* as a share of the year */
    double weather;     /* the deviation from week to week */
} Climate;

static const Climate CLIMATES[] = {
    {"continental", 30, 7, 15, 0.55, 0.9}, {"maritime", 22, 11, 6, 0.59, 0.5},
    {"southern", 20, 17, 7, 0.06, 0.6},    {"tropical", 16, 28, 1.5, 0.33, 0.3},
    {"polar", 12, -9, 17, 0.54, 1.1},
};

typedef enum { ODD_HEAT_WAVE, ODD_COLD_SNAP, ODD_DRIFT, ODD_CYCLE, ODD_KINDS } Oddity;

/* Close to cos(2 pi turns). */
static double wave(double turns) {
    double t = 2 * fabs(turns - floor(turns) - 0.5);
    return 2 * t * t * (3 - 2 * t) - 1;
}

/* 1 at 0, falling smoothly to 0 at -1 and 1. */
static double bump(double t) {
    return fabs(t) < 1 ? (1 - t * t) * (1 - t * t) : 0;
}

static void disturb(Oddity oddity, uint64_t *random, Point *points, uint32_t count) {
    double when = random_between(random, 0.3, 0.7), size = random_between(random, 16, 24);
    for (uint32_t i = 0; i < count; i++) {
        double since = points[i].x - when;
        if (oddity == ODD_DRIFT)
            points[i].y -= 2 * size * since;
        else if (oddity == ODD_CYCLE)
            points[i].y += size / 2 * wave(4 * since);
        else
            points[i].y += (oddity == ODD_HEAT_WAVE ? size : -size) * bump(since / 0.4);
    }
}

const char *sample_season(uint32_t index, uint64_t *random, Point *points, uint32_t count) {
    const Climate *climate = CLIMATES, *last = CLIMATES + sizeof CLIMATES / sizeof *CLIMATES - 1;
    int left = (int)random_below(random, 100);
    for (; climate < last && left >= climate->percent; climate++)
        left -= climate->percent;
    double mean = climate->mean + 1.3 * random_normal(random);
    double swing = climate->swing * (1 + 0.08 * random_normal(random));
    double warmest = climate->warmest + 0.01 * random_normal(random);
    /* The weather keeps its deviation, and fades in about a month, however close the points are. */
    double memory = count / (count + 14.0), renewal = sqrt(1 - memory * memory);
    double weather = random_normal(random);
    for (uint32_t i = 0; i < count; i++) {
        double x = (double)i / count;
        points[i] = (Point){x, mean + swing * wave(x - warmest) + climate->weather * weather};
        weather = memory * weather + renewal * random_normal(random);
    }
    if (index % ODD_EVERY != ODD_EVERY - 1)
        return climate->name;
    disturb((Oddity)(index / ODD_EVERY % ODD_KINDS), random, points, count);
    return "odd";
}
