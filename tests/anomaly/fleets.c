#include "tests/anomaly/fleets.h"

#include "engine/base/minmax.h"
#include "engine/base/random.h"
#include "engine/geometry/view.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SERIES_STEPS = 288, TRACK_STEPS = 100, LANES = 5 };

const Fault SERIES_FAULTS[] = {
    {"spike", 100, 100}, {"dip", 200, 201}, {"high", 60, 90}, {"low", 150, 180}, {"flat", 120, 170},
    {"shift", 0, 0},     {"drift", 0, 0},   {"noisy", 0, 0},  {"smooth", 0, 0},  {0}};

const Fault TRACK_FAULTS[] = {
    {"loop", 40, 55}, {"zigzag", 30, 50}, {"detour", 45, 60}, {"slow", 50, 65},
    {"stop", 70, 70}, {"reversal", 0, 0}, {"heading", 0, 0},  {0}};

/* One line while it is written. */
typedef struct {
    FleetKind kind;
    Fault fault; /* its reason is "" for an ordinary line */
    int number;
    uint64_t *random;
    Bytes *csv;
    char id[16];
} Line;

static bool has(const Line *line, const char *reason) {
    return strcmp(line->fault.reason, reason) == 0;
}

static bool is_during(const Line *line, const char *reason, double step) {
    return has(line, reason) && step >= line->fault.first && step <= line->fault.last;
}

/* Whether an ordinary line lacks this step, of so many. */
static bool is_left_out(const Line *line, int step, int steps) {
    int number = line->number, cut = steps / 10 + number % (steps / 3);
    if (!has(line, ""))
        return false;
    if (line->kind == FLEET_IRREGULAR)
        return random_below(line->random, 100) < (number % 10 ? 20 : 70);
    return line->kind == FLEET_UNEQUAL &&
           (number % 6 == 0   ? step < cut
            : number % 6 == 1 ? step > steps - cut
                              : number % 6 == 2 && step > cut && step < cut + steps / 10);
}

static double series_fault(const Line *line, int step) {
    return 25 * (is_during(line, "spike", step) - is_during(line, "dip", step)) +
           12 * (is_during(line, "high", step) - is_during(line, "low", step)) +
           20 * (has(line, "shift") && step >= 130) +
           30.0 * has(line, "drift") * step / SERIES_STEPS;
}

static void write_series(const Line *line) {
    int population = line->kind == FLEET_POPULATIONS && has(line, "") ? line->number % 10 / 4 : 0;
    double level = 50 + 4 * random_normal(line->random), swing = 15 + random_normal(line->random);
    double noise = has(line, "noisy") ? 5 : has(line, "smooth") ? 0.2 : 1.2 + 0.8 * population;
    double size = line->kind == FLEET_MAGNITUDES ? pow(10, random_between(line->random, -3, 3)) : 1;
    bool idle = line->kind == FLEET_IDLE && has(line, "") && line->number % 3 == 0;
    double value = 0;
    for (int step = 0; step < SERIES_STEPS; step++) {
        double at = step + (line->kind == FLEET_IRREGULAR && has(line, "")
                                ? random_between(line->random, -0.4, 0.4)
                                : 0);
        if (!is_during(line, "flat", step))
            value = level + swing * sin(2 * M_PI * at / SERIES_STEPS + 2 * population) +
                    noise * random_normal(line->random) + series_fault(line, step);
        if (idle)
            value = line->number % 2 * 0.1 * fabs(random_normal(line->random));
        if (!is_left_out(line, step, SERIES_STEPS))
            bytes_format(line->csv, "%s,%.0f,%.6g\n", line->id, FLEET_START + at * FLEET_STEP,
                         size * value);
    }
}

/* Along its lane from 0 to 100, and to the side of it. */
static Point track_course(const Line *line, int step) {
    double part = (double)(step - line->fault.first) / max(line->fault.last - line->fault.first, 1);
    Point at = {has(line, "heading")    ? TRACK_STEPS - step
                : has(line, "reversal") ? 60 - fabs(step - 60.0)
                                        : step,
                0};
    if (is_during(line, "loop", step))
        at = (Point){step + 8 * sin(2 * M_PI * part), 5 - 5 * cos(2 * M_PI * part)};
    if (is_during(line, "zigzag", step))
        at.y = 2.5 * sin(6 * M_PI * part);
    if (is_during(line, "detour", step))
        at.y = 4 - 4 * cos(2 * M_PI * part);
    return at;
}

/* Lanes fan out from near one port, and bend a little. */
static void write_track(const Line *line) {
    bool ordinary = has(line, ""), moored = line->kind == FLEET_MOORED && ordinary;
    int lane = line->number % LANES, waits = !moored ? 0 : line->number % 7 < 4 ? TRACK_STEPS : 30;
    double angle = 0.5 * lane - 1, side = ordinary ? random_normal(line->random) : 0,
           time = FLEET_START;
    double pace = ordinary ? exp(0.1 * random_normal(line->random)) : 1;
    pace *= line->kind == FLEET_POPULATIONS && ordinary && lane == 0 ? 5 : 1;
    for (int step = -waits; step <= (waits < TRACK_STEPS ? TRACK_STEPS : 0); step++) {
        Point at = track_course(line, max(step, 0));
        double along = 20 + at.x + 0.05 * random_normal(line->random);
        double across = side + at.y + 6 * sin(at.x / 30) + 0.05 * random_normal(line->random);
        double lon = (line->kind == FLEET_ANTIMERIDIAN ? 179 : 10) +
                     (along * cos(angle) - across * sin(angle)) / 50;
        if (!is_left_out(line, step, TRACK_STEPS))
            bytes_format(line->csv, "%s,%.0f,%.5f,%.5f\n", line->id, time,
                         lon > 180 ? lon - 360 : lon,
                         (along * sin(angle) + across * cos(angle)) / 50);
        time += FLEET_STEP * pace *
                (is_during(line, "slow", step)   ? SLOWNESS
                 : is_during(line, "stop", step) ? STOP_STEPS
                                                 : 1);
    }
}

static Bytes write_fleet(const char *header, void (*write)(const Line *), FleetKind kind,
                         const Fault *faults, uint64_t seed) {
    Bytes csv = {0};
    bytes_text(&csv, header);
    for (int number = 0; number < FLEET_LINES || (faults && faults->reason); number++) {
        Line line = {
            kind, number < FLEET_LINES ? (Fault){"", 0, 0} : *faults++, number, &seed, &csv, ""};
        snprintf(line.id, sizeof line.id, "%d", number);
        if (number >= FLEET_LINES)
            snprintf(line.id, sizeof line.id, "%s", line.fault.reason);
        line.number +=
            number >= FLEET_LINES && number % LANES == 0; /* not the lane that may be slow */
        write(&line);
    }
    return csv;
}

Bytes fleet_of_series(FleetKind kind, bool with_faults, uint64_t seed) {
    return write_fleet("id,time,value\n", write_series, kind, with_faults ? SERIES_FAULTS : NULL,
                       seed);
}

Bytes fleet_of_tracks(FleetKind kind, bool with_faults, uint64_t seed) {
    return write_fleet("id,time,lon,lat\n", write_track, kind, with_faults ? TRACK_FAULTS : NULL,
                       seed);
}
