#include "tests/filter/world.h"

#include "tests/api/fixture.h"

#include <math.h>
#include <stdio.h>

const char *const WORLD_TYPES[4] = {"cargo", "tanker", "tug", "o'boat"};

int random_below(uint64_t *seed, int count) {
    return (int)(support_random(seed) * count);
}

/* A multiple of 1/1024, which survives printing, and wrapping at the antimeridian. */
static double between(double low, double high, double share) {
    return round((low + (high - low) * share) * 1024) / 1024;
}

/* Most lines follow one of three lanes. Some stand still for a step, and some break. */
static void walk(const World *world, WorldLine *line, uint64_t *seed) {
    bool is_series = world->kind == WORLD_SERIES;
    int lane = random_below(seed, 3), time = random_below(seed, 5), part = 0;
    double level = 0.25 * (lane + 1), slope = (lane - 1) * 0.3, noise = 0.02;
    if (random_below(seed, 10) == 0)
        level = support_random(seed), noise = 0.3;
    line->count =
        random_below(seed, 6) ? WORLD_POINTS - random_below(seed, 20) : 1 + random_below(seed, 3);
    time += random_below(seed, 2 * (WORLD_POINTS - line->count) + 1);
    for (int i = 0; i < line->count; i++) {
        WorldPoint *point = &line->points[i];
        double along = (time + support_random(seed)) / WORLD_SPAN;
        double up = level + slope * (along - 0.5) + noise * (support_random(seed) - 0.5);
        part += i && random_below(seed, 25) == 0;
        *point =
            (WorldPoint){between(world->view.x0, world->view.x1, along),
                         between(world->view.y0, world->view.y1, up), world->epoch + time, part};
        if (is_series)
            point->x = point->time;
        else if (i && random_below(seed, 12) == 0)
            point->x = point[-1].x, point->y = point[-1].y;
        if (!world->times_rise && random_below(seed, 4) == 0)
            point->time =
                random_below(seed, 3) ? world->epoch + random_below(seed, WORLD_SPAN) : NAN;
        time += is_series || random_below(seed, 8) ? 2 : 0;
    }
}

World *world_create(WorldKind kind, bool times_rise, uint64_t seed) {
    static const char *const TEAMS[] = {"red", "green", "blue"};
    World *world = support_alloc(1, sizeof *world);
    world->kind = kind;
    world->times_rise = times_rise || kind == WORLD_SERIES;
    world->epoch = random_below(&seed, 2) ? 1709251200 : 0;
    world->view = kind == WORLD_SERIES  ? (Box){world->epoch, -5, world->epoch + WORLD_SPAN, 20}
                  : kind == WORLD_PLANE ? (Box){-400, 100, 600, 900}
                                        : (Box){150, 10, 215, 60};
    for (int i = 0; i < WORLD_LINES; i++) {
        WorldLine *line = &world->lines[i];
        snprintf(line->id, sizeof line->id, "v%d", i);
        line->type = random_below(&seed, 6) ? WORLD_TYPES[random_below(&seed, 4)] : NULL;
        line->team = TEAMS[random_below(&seed, 3)];
        line->size = random_below(&seed, 6) ? random_below(&seed, 10) / 2.0 : NAN;
        walk(world, line, &seed);
    }
    return world;
}

static double written_x(const World *world, double x) {
    return world->kind == WORLD_MAP && x > 180 ? x - 360 : x;
}

void world_write_box(const World *world, Box box, Bytes *text) {
    bytes_format(text, "%.17g,%.17g,%.17g,%.17g", written_x(world, box.x0), box.y0,
                 written_x(world, box.x1), box.y1);
}

/* A row with no value breaks the line. */
static void write_rows(const WorldLine *line, Bytes *file) {
    char size[32] = "";
    if (!isnan(line->size))
        snprintf(size, sizeof size, "%g", line->size);
    for (const WorldPoint *point = line->points; point < line->points + line->count; point++) {
        if (point > line->points && point->part != point[-1].part)
            bytes_format(file, "%s,%.17g,,,,%s\n", line->id, point->x - 1, line->team);
        bytes_format(file, "%s,%.17g,%.17g,%s,%s,%s\n", line->id, point->x, point->y,
                     line->type ? line->type : "", size, line->team);
    }
}

static void write_number(double number, Bytes *file) {
    if (isnan(number))
        bytes_text(file, "null");
    else
        bytes_format(file, "%.17g", number);
}

/* The positions or the times, in a list for each part. */
static void write_parts(const World *world, const WorldLine *line, bool times, Bytes *file) {
    for (const WorldPoint *point = line->points; point < line->points + line->count; point++) {
        bytes_text(file, point == line->points           ? "[["
                         : point->part != point[-1].part ? "],["
                                                         : ",");
        if (times)
            write_number(point->time, file);
        else
            bytes_format(file, "[%.17g,%.17g]", written_x(world, point->x), point->y);
    }
    bytes_text(file, "]]");
}

static void write_feature(const World *world, const WorldLine *line, Bytes *file) {
    bytes_format(file, "{\"type\":\"Feature\",\"id\":\"%s\",\"properties\":{\"team\":\"%s\",",
                 line->id, line->team);
    bytes_format(file, "\"type\":\"%s\",\"size\":", line->type ? line->type : "");
    write_number(line->size, file);
    bytes_text(file, ",\"coordTimes\":");
    write_parts(world, line, true, file);
    bytes_text(file, "},\"geometry\":{\"type\":\"MultiLineString\",\"coordinates\":");
    write_parts(world, line, false, file);
    bytes_text(file, "}}\n");
}

void world_upload(const World *world, const char *name) {
    static const char *const OPTIONS[] = {"kind=series&layout=long&id=id&y=value", "kind=plane",
                                          "kind=geographic"};
    Bytes file = {0}, path = {0};
    bool is_series = world->kind == WORLD_SERIES;
    bytes_format(&path, "%s?%s&group=team&keep=type,size&grid=96x72&bbox=", name,
                 OPTIONS[world->kind]);
    world_write_box(world, world->view, &path);
    if (is_series)
        bytes_format(&file, "id,%s,value,type,size,team\n", world->epoch > 0 ? "time" : "step");
    for (const WorldLine *line = world->lines; line < world->lines + WORLD_LINES; line++) {
        if (is_series)
            write_rows(line, &file);
        else if (line->count)
            write_feature(world, line, &file);
    }
    upload_to(api, path.data, &file);
    bytes_clear(&file);
    bytes_clear(&path);
}
