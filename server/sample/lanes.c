/* Atlantic shipping. A ship follows its lane's waypoints, pushed sideways by the weather, and a
 * stray wanders over the open ocean. */
#include "engine/base/random.h"
#include "server/sample/shapes.h"

#include <math.h>

enum { MOST_WAYPOINTS = 8, STRAY_EVERY = 50 };

typedef struct {
    double lon, lat;
    double spread; /* the deviation of ships across the lane, in degrees; 0 ends the list */
} Waypoint;

typedef struct {
    const char *name;
    int percent; /* of the traffic */
    Waypoint waypoints[MOST_WAYPOINTS];
} Lane;

/* clang-format off */
static const Lane LANES[] = {
    {"channel-newyork", 9, {{-1, 50.2, .08}, {-8, 49.6, .2}, {-26, 49.3, 1.1}, {-48, 43.6, .9},
                             {-65, 40.5, .3}, {-73.6, 40.4, .05}}},
    {"norfolk-biscay", 4, {{-75.8, 36.9, .05}, {-66, 37.3, .4}, {-46, 41.2, 1}, {-24, 45.2, .9},
                           {-2.6, 46.9, .1}}},
    {"clyde-stlawrence", 6, {{-6, 55.4, .03}, {-14, 55.1, .08}, {-32, 52.8, .7}, {-47, 48.2, .5},
                             {-54, 46.1, .12}, {-62, 48.2, .15}}},
    {"gibraltar-newyork", 6, {{-5.6, 35.95, .04}, {-11, 36.2, .2}, {-27, 35.6, .6},
                              {-48, 36.6, 1.1}, {-66, 38.9, .4}, {-73.6, 40.3, .05}}},
    {"florida-channel", 5, {{-79.8, 26, .06}, {-78.4, 29.6, .2}, {-64, 34.8, .8}, {-42, 42.2, 1.2},
                            {-20, 47.4, .7}, {-7, 49.2, .15}, {-1, 50, .08}}},
    {"channel-panama", 5, {{-1, 50.1, .08}, {-8, 48.7, .2}, {-24, 42.6, .7}, {-46, 32, 1.3},
                           {-64, 21.2, .4}, {-68, 18.1, .08}, {-74, 13.6, .4}, {-80, 9.5, .04}}},
    {"trinidad-gibraltar", 6, {{-61.4, 11, .06}, {-52, 17.4, .7}, {-34, 27.6, 1.3},
                               {-15, 34.4, .4}, {-5.6, 35.9, .04}}},
    {"recife-channel", 7, {{-34.6, -8.1, .05}, {-31.5, -1, .5}, {-27.5, 14, .8}, {-20, 30, .6},
                            {-11.4, 42.6, .25}, {-6, 48.5, .1}, {-1, 49.9, .06}}},
    {"newyork-recife", 6, {{-73.7, 40.2, .05}, {-66, 33.5, .6}, {-52, 19, 1.3}, {-38, 2.5, .6},
                           {-34, -4.6, .15}, {-34.6, -8, .05}}},
    {"lagos-norfolk", 4, {{3.4, 6.2, .05}, {-7.5, 3.4, .2}, {-19, 8.4, .5}, {-37, 20, 1.4},
                          {-60, 31.6, .9}, {-75.7, 36.8, .05}}},
    {"luanda-lisbon", 4, {{13, -8.8, .03}, {0, -3, .8}, {-14, 4.6, .4}, {-19.2, 14.5, .25},
                          {-18.9, 26, .3}, {-14.6, 33.4, .4}, {-9.4, 38.6, .05}}},
    {"amazon-luanda", 4, {{-48.4, 0, .06}, {-38, 1, .5}, {-16, -3, 1.1}, {2, -6.6, .5},
                          {13, -8.7, .03}}},
    {"dakar-florida", 4, {{-17.6, 14.6, .05}, {-25, 18.4, .3}, {-44, 24, 1.1}, {-66, 26.6, .6},
                          {-77, 26, .08}, {-79.9, 26.1, .05}}},
    {"sanjuan-halifax", 7, {{-66, 18.6, .05}, {-62.4, 26, .6}, {-60.8, 35, .8}, {-62.2, 42, .3},
                            {-63.4, 44.4, .05}}},
    {"clyde-canaries", 6, {{-6, 55.3, .03}, {-12, 54.4, .15}, {-16.8, 46, .7}, {-17.6, 36, .6},
                           {-15.4, 28.3, .05}}},
    {"amazon-dakar", 6, {{-48.4, .1, .06}, {-42, 5.4, .5}, {-30, 11, .8}, {-17.6, 14.5, .05}}},
    {"stjohns-azores", 6, {{-52.6, 47.5, .05}, {-44, 46.6, .4}, {-33, 42.6, .6},
                           {-25.8, 37.9, .05}}},
    {"miami-trinidad", 5, {{-79.9, 25.8, .05}, {-75, 26, .15}, {-66, 22.6, .5}, {-59.6, 17, .35},
                           {-61.4, 11.1, .05}}},
};
/* clang-format on */

/* The open ocean, as an ellipse. */
static const Point OCEAN_CENTRE = {-41, 28}, OCEAN_RADII = {20, 18};

static double length_of(double x, double y) {
    return sqrt(x * x + y * y);
}

/* A cubic Hermite spline through the knots, at even steps along their chords. */
static void follow(const Point *knots, int knot_count, Point *points, uint32_t count) {
    double along[MOST_WAYPOINTS] = {0};
    Point slope[MOST_WAYPOINTS];
    for (int k = 1; k < knot_count; k++)
        along[k] =
            along[k - 1] + length_of(knots[k].x - knots[k - 1].x, knots[k].y - knots[k - 1].y);
    for (int k = 0; k < knot_count; k++) {
        int before = k ? k - 1 : k, after = k + 1 < knot_count ? k + 1 : k;
        double span = along[after] - along[before];
        slope[k] = (Point){(knots[after].x - knots[before].x) / span,
                           (knots[after].y - knots[before].y) / span};
    }
    double step = count > 1 ? along[knot_count - 1] / (count - 1) : 0;
    int k = 0;
    for (uint32_t i = 0; i < count; i++) {
        while (k + 2 < knot_count && i * step > along[k + 1])
            k++;
        double span = along[k + 1] - along[k], t = (i * step - along[k]) / span;
        double blend = t * t * (3 - 2 * t);
        double leave = t * (1 - t) * (1 - t) * span, arrive = t * t * (t - 1) * span;
        points[i].x = knots[k].x + blend * (knots[k + 1].x - knots[k].x) + leave * slope[k].x +
                      arrive * slope[k + 1].x;
        points[i].y = knots[k].y + blend * (knots[k + 1].y - knots[k].y) + leave * slope[k].y +
                      arrive * slope[k + 1].y;
    }
}

static int plan_voyage(const Lane *lane, uint64_t *random, Point *knots) {
    const Waypoint *way = lane->waypoints;
    int count = 2;
    while (count < MOST_WAYPOINTS && way[count].spread > 0)
        count++;
    double push = random_normal(random);
    for (int k = 0; k < count; k++) {
        int before = k ? k - 1 : k, after = k + 1 < count ? k + 1 : k;
        double dx = way[after].lon - way[before].lon, dy = way[after].lat - way[before].lat;
        double aside = push * way[k].spread / length_of(dx, dy);
        knots[k] = (Point){way[k].lon - aside * dy, way[k].lat + aside * dx};
        push = 0.88 * push + 0.475 * random_normal(random); /* keeps a deviation of 1 */
    }
    return count;
}

/* The heading after a turn by the angle whose half has this tangent. */
static Point turn(Point heading, double tangent) {
    double scale = 1 + tangent * tangent;
    double cosine = (1 - tangent * tangent) / scale, sine = 2 * tangent / scale;
    return (Point){heading.x * cosine - heading.y * sine, heading.x * sine + heading.y * cosine};
}

/* Starts at the ocean's rim, heads roughly inward, and keeps changing course. */
static int plan_stray(uint64_t *random, Point *knots) {
    static const double LEG = 0.26; /* in ocean radii */
    Point outward = {1, 0};
    for (int i = 0; i < 3; i++)
        outward = turn(outward, random_between(random, -2, 2));
    double start = random_between(random, 0.6, 1), bend = random_between(random, -0.2, 0.2);
    Point at = {start * outward.x, start * outward.y}, heading = {-outward.x, -outward.y};
    for (int k = 0; k < MOST_WAYPOINTS; k++) {
        knots[k] =
            (Point){OCEAN_CENTRE.x + OCEAN_RADII.x * at.x, OCEAN_CENTRE.y + OCEAN_RADII.y * at.y};
        heading = turn(heading, bend + random_between(random, -0.4, 0.4));
        while (length_of(at.x + LEG * heading.x, at.y + LEG * heading.y) > 1.15)
            heading = turn(heading, bend < 0 ? -0.15 : 0.15);
        at = (Point){at.x + LEG * heading.x, at.y + LEG * heading.y};
    }
    return MOST_WAYPOINTS;
}

const char *sample_lane(uint32_t index, uint64_t *random, Point *points, uint32_t count) {
    Point knots[MOST_WAYPOINTS];
    if (index % STRAY_EVERY == STRAY_EVERY - 1) {
        follow(knots, plan_stray(random, knots), points, count);
        return "stray";
    }
    const Lane *lane = LANES, *last = LANES + sizeof LANES / sizeof *LANES - 1;
    for (int left = (int)random_below(random, 100); lane < last && left >= lane->percent; lane++)
        left -= lane->percent;
    follow(knots, plan_voyage(lane, random, knots), points, count);
    return lane->name;
}
