/* A host's load is the demand on its role, times its own share, plus noise. A fault bends that. */
#include "server/sample/fleet.h"

#include "engine/base/random.h"

#include <math.h>

enum { RACK_HOSTS = 25, HOSTS_PER_FAULT = 100, FAULT_PERIOD = 300 };

typedef struct {
    const char *name;
    double mean, swing; /* per cent */
    int pace;           /* seconds between the turns of its demand */
} Role;

static const Role ROLES[] = {{"web", 56, 16, 70}, {"db", 36, 10, 110}, {"cache", 19, 5, 50}};
enum { ROLE_COUNT = sizeof ROLES / sizeof *ROLES };

static const int FAULT_SECONDS[FAULT_KINDS] = {
    [FAULT_SPIKE] = 4,  [FAULT_PEGGED] = 40, [FAULT_OUTAGE] = 50,
    [FAULT_LEAK] = 150, [FAULT_STUCK] = 180, [FAULT_THRASHING] = 70,
};

/* Each has random numbers of its own. */
typedef enum { DRAW_DEMAND, DRAW_SHARE, DRAW_WANDER, DRAW_NOISE, DRAW_FAULT } Draw;

typedef struct {
    FleetFault kind;
    int64_t start;
} Episode;

/* The state of a generator that depends on all four. */
static uint64_t random_at(uint64_t seed, Draw draw, uint32_t subject, int64_t moment) {
    uint64_t state = random_next(&seed) ^ ((uint64_t)draw << 32 | subject);
    return random_next(&state) ^ (uint64_t)moment;
}

static double uniform_at(uint64_t seed, Draw draw, uint32_t subject, int64_t moment) {
    uint64_t random = random_at(seed, draw, subject, moment);
    return random_between(&random, -1, 1);
}

/* A smooth curve through a random value from -1 to 1 at every `pace` seconds. */
static double curve_at(uint64_t seed, Draw draw, uint32_t subject, int64_t time, int pace) {
    double before = uniform_at(seed, draw, subject, time / pace);
    double after = uniform_at(seed, draw, subject, time / pace + 1);
    double t = (double)(time % pace) / pace;
    return before + (after - before) * t * t * (3 - 2 * t);
}

static double healthy_load(uint64_t seed, uint32_t host, int64_t time) {
    const Role *role = &ROLES[host % ROLE_COUNT];
    double demand =
        role->mean + role->swing * curve_at(seed, DRAW_DEMAND, host % ROLE_COUNT, time, role->pace);
    double share = 1 + 0.12 * uniform_at(seed, DRAW_SHARE, host, 0);
    uint64_t random = random_at(seed, DRAW_NOISE, host, time);
    return demand * share + curve_at(seed, DRAW_WANDER, host, time, 30) +
           0.6 * random_normal(&random);
}

static Episode episode_at(uint64_t seed, uint32_t host, int64_t time) {
    int64_t period = time / FAULT_PERIOD;
    uint64_t random = random_at(seed, DRAW_FAULT, host / HOSTS_PER_FAULT, period);
    if (random_below(&random, HOSTS_PER_FAULT) != host % HOSTS_PER_FAULT)
        return (Episode){FAULT_NONE, 0};
    FleetFault kind = (FleetFault)(1 + random_below(&random, FAULT_KINDS - 1));
    int seconds = FAULT_SECONDS[kind];
    int64_t start =
        period * FAULT_PERIOD + random_below(&random, (uint32_t)(FAULT_PERIOD - seconds));
    return (Episode){time >= start && time < start + seconds ? kind : FAULT_NONE, start};
}

const char *fleet_role(uint32_t host) {
    return ROLES[host % ROLE_COUNT].name;
}

uint32_t fleet_rack(uint32_t host) {
    return host / RACK_HOSTS + 1;
}

FleetFault fleet_fault(uint64_t seed, uint32_t host, int64_t time) {
    return episode_at(seed, host, time).kind;
}

double fleet_load(uint64_t seed, uint32_t host, int64_t time) {
    Episode episode = episode_at(seed, host, time);
    double load = healthy_load(seed, host, time);
    double jitter = uniform_at(seed, DRAW_NOISE, host, time);
    switch (episode.kind) {
    case FAULT_SPIKE:
        return fmin(load + 40, 100);
    case FAULT_PEGGED:
        return 98 + 2 * jitter;
    case FAULT_OUTAGE:
        return 1 + jitter;
    case FAULT_LEAK:
        return fmin(load + 35.0 * (double)(time - episode.start) / FAULT_SECONDS[FAULT_LEAK], 100);
    case FAULT_STUCK:
        return healthy_load(seed, host, episode.start);
    case FAULT_THRASHING:
        return load + 9 * jitter;
    default:
        return load;
    }
}
