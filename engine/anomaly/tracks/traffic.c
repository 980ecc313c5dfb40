#include "engine/anomaly/tracks/traffic.h"

#include "engine/base/minmax.h"

static inline int cell_along(double place) {
    /* The shift is a multiple of the side that makes every place positive. */
    return (int)((int64_t)(place / TRAFFIC_CELL_STRIDES + 0x1p42) & (TRAFFIC_SIDE - 1));
}

static inline int cell_of_stride(const Path *path, int stride) {
    return cell_along(path->y[stride]) * TRAFFIC_SIDE + cell_along(path->x[stride]);
}

static inline int sector_of(float heading) {
    return (int)(heading * (float)(PATH_HEADINGS / (2 * M_PI)) + PATH_HEADINGS + 0.5F) %
           PATH_HEADINGS;
}

static void add_around(Visits *visits, const Visit *run) {
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++) {
            uint16_t cell = (uint16_t)(((run->cell + dy * TRAFFIC_SIDE) & -TRAFFIC_SIDE) |
                                       ((run->cell + dx) & (TRAFFIC_SIDE - 1)));
            Visit *visit = &visits->visits[visits->index[cell]];
            if (visits->index[cell] >= visits->count || visit->cell != cell) {
                visits->index[cell] = (uint16_t)visits->count;
                visit = &visits->visits[visits->count++];
                *visit = (Visit){.cell = cell};
            }
            visit->headings |= run->headings;
            visit->stops |= run->stops;
            visit->strides += run->strides;
            visit->timed += run->timed;
            visit->turning += run->turning;
            visit->speed += run->speed;
        }
}

void visits_find(Visits *visits, const Path *path) {
    visits->count = 0;
    for (int i = 0; i < path->count;) {
        Visit run = {.cell = (uint16_t)cell_of_stride(path, i)};
        for (; i < path->count && cell_of_stride(path, i) == run.cell; i++) {
            /* Its own sector and the one to each side, round the circle. */
            uint32_t sectors =
                7U << (sector_of(path->heading[i]) + PATH_HEADINGS - 1) % PATH_HEADINGS;
            run.headings |= (uint16_t)(sectors | sectors >> PATH_HEADINGS);
            run.strides++;
            run.stops |= path_stops(path, i);
            run.turning += isnan(path->turn[i]) ? 0 : fabsf(path->turn[i]);
            if (!isnan(path->speed[i]))
                run.speed += path->speed[i], run.timed++;
        }
        add_around(visits, &run);
    }
}

/* Adds one track to a cell, or with a `sign` of -1 takes it out. */
static inline void count_visit(TrafficCell *cell, const Visit *visit, int sign) {
    cell->tracks += sign;
    for (unsigned bits = visit->headings; bits; bits &= bits - 1)
        cell->heading[__builtin_ctz(bits)] += sign;
    cell->turning += (float)sign * visit->turning / visit->strides;
    if (visit->timed > 0) {
        float speed = visit->speed / visit->timed;
        cell->timed += sign;
        cell->stopped += sign * visit->stops;
        cell->speed += (float)sign * speed;
        cell->speed_squared += (float)sign * speed * speed;
    }
}

void traffic_add(Traffic *traffic, const Visit *visits, int count) {
    traffic->tracks++;
    for (int i = 0; i < count; i++)
        count_visit(&traffic->cells[visits[i].cell], &visits[i], 1);
}

void traffic_around(const Traffic *traffic, const Path *path, const Visits *own,
                    Surroundings *around) {
    for (int i = 0; i < path->count; i++) {
        int index = cell_of_stride(path, i);
        const TrafficCell *cell = &traffic->cells[index];
        TrafficCell others;
        if (own) {
            others = *cell;
            count_visit(&others, &own->visits[own->index[index]], -1);
            cell = &others;
        }
        float per_timed = 1 / (float)max(cell->timed, 1), speed = cell->speed * per_timed;
        around[i] = (Surroundings){
            .tracks = cell->tracks,
            .same_way = cell->heading[sector_of(path->heading[i])],
            .turning = cell->tracks ? cell->turning / (float)cell->tracks : 0,
            .timed = cell->timed,
            .stopped = cell->stopped,
            .speed = speed,
            .speed_variance = max(cell->speed_squared * per_timed - speed * speed, 0),
        };
    }
}
