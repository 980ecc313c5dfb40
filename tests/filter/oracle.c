#include "tests/filter/oracle.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* SQL's three values, as the two questions that have a plain answer. */
typedef struct {
    bool is_true[WORLD_LINES], is_false[WORLD_LINES];
} Truths;

typedef enum {
    SIZE_ABOVE,
    SIZE_BETWEEN,
    SIZE_MISSING,
    TYPE_IS_NOT,
    TYPE_IN,
    TYPE_LIKE,
    GROUP_IS,
    POINTS_BELOW,
    START_BEFORE,
    CONDITIONS
} Condition;

void query_append(Bytes *query, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        bytes_format(query, isalnum(*at) ? "%c" : "%%%02X", *at);
}

static double start_of(const WorldLine *line) {
    double start = NAN;
    for (int i = 0; i < line->count; i++)
        start = fmin(start, line->points[i].time);
    return start;
}

static Truths random_condition(const World *world, uint64_t *seed, Bytes *text) {
    static const char *const FORMS[CONDITIONS] = {"size > 2",
                                                  "size BETWEEN 1 AND 3.5",
                                                  "size IS NULL",
                                                  "type <> 'tug'",
                                                  "type IN ('o''boat', 'cargo')",
                                                  "type LIKE 't%'",
                                                  "group = 'red'",
                                                  "40 > points",
                                                  "start <= "};
    Condition condition = random_below(seed, CONDITIONS);
    double moment = world->epoch + random_below(seed, 30);
    bytes_text(text, FORMS[condition]);
    if (condition == START_BEFORE)
        bytes_format(text, "%.0f", moment);
    Truths truths;
    for (int i = 0; i < WORLD_LINES; i++) {
        const WorldLine *line = &world->lines[i];
        const char *type = line->type ? line->type : "";
        bool sized = !isnan(line->size), typed = line->type != NULL;
        const bool known[CONDITIONS] = {
            sized, sized, true, typed, typed, typed, true, true, !isnan(start_of(line))};
        const bool holds[CONDITIONS] = {line->size > 2,
                                        line->size >= 1 && line->size <= 3.5,
                                        !sized,
                                        strcmp(type, "tug") != 0,
                                        type[0] == 'o' || type[0] == 'c',
                                        type[0] == 't',
                                        strcmp(line->team, "red") == 0,
                                        line->count < 40,
                                        start_of(line) <= moment};
        truths.is_true[i] = known[condition] && holds[condition];
        truths.is_false[i] = known[condition] && !holds[condition];
    }
    return truths;
}

static Truths random_expression(const World *world, int depth, uint64_t *seed, Bytes *text) {
    enum { NOT, AND, OR } form = random_below(seed, 3);
    if (depth == 0 || random_below(seed, 3) == 0)
        return random_condition(world, seed, text);
    bytes_text(text, form == NOT ? "NOT (" : "(");
    Truths a = random_expression(world, depth - 1, seed, text), b = a, both;
    if (form != NOT) {
        bytes_text(text, form == AND ? " AND " : " OR ");
        b = random_expression(world, depth - 1, seed, text);
    }
    bytes_text(text, ")");
    for (int i = 0; i < WORLD_LINES; i++) {
        both.is_true[i] = form == NOT   ? a.is_false[i]
                          : form == AND ? a.is_true[i] && b.is_true[i]
                                        : a.is_true[i] || b.is_true[i];
        both.is_false[i] = form == NOT   ? a.is_true[i]
                           : form == AND ? a.is_false[i] || b.is_false[i]
                                         : a.is_false[i] && b.is_false[i];
    }
    return both;
}

static void filter_where(World *world, uint64_t *seed, Bytes *query) {
    Bytes text = {0};
    Truths truths = random_expression(world, 3, seed, &text);
    bytes_text(query, "&where=");
    query_append(query, text.data);
    bytes_clear(&text);
    for (int i = 0; i < WORLD_LINES; i++)
        world->lines[i].count *= truths.is_true[i];
}

static void filter_times(World *world, uint64_t *seed, Bytes *query) {
    double from = world->epoch + random_below(seed, 70), to = from + random_below(seed, 60);
    int open_end = random_below(seed, 4);
    if (open_end == 0)
        from = -INFINITY;
    else
        bytes_format(query, "&from=%.0f", from);
    if (open_end == 1)
        to = INFINITY;
    else
        bytes_format(query, "&to=%.0f", to);
    for (WorldLine *line = world->lines; line < world->lines + WORLD_LINES; line++) {
        int kept = 0;
        for (int i = 0; i < line->count; i++)
            if (line->points[i].time >= from && line->points[i].time <= to)
                line->points[kept++] = line->points[i];
        line->count = kept;
    }
}

/* Segments are straight as they are drawn. */
static double drawn_y(const World *world, double y) {
    return world->kind == WORLD_MAP ? asinh(tan(y * M_PI / 180)) : y;
}

/* Narrows the share of a segment that lies between two bounds, as Liang and Barsky do. */
static void clip(double a, double b, double low, double high, double share[2]) {
    if (a == b) {
        share[1] = a < low || a > high ? -1 : share[1];
        return;
    }
    double first = (low - a) / (b - a), second = (high - a) / (b - a);
    share[0] = fmax(share[0], fmin(first, second));
    share[1] = fmin(share[1], fmax(first, second));
}

static bool enters(const World *world, const WorldLine *line, Box box) {
    for (const WorldPoint *a = line->points; a < line->points + line->count; a++) {
        const WorldPoint *b = a > line->points && a[-1].part == a->part ? a - 1 : a;
        double share[2] = {0, 1};
        clip(a->x, b->x, box.x0, box.x1, share);
        clip(drawn_y(world, a->y), drawn_y(world, b->y), drawn_y(world, box.y0),
             drawn_y(world, box.y1), share);
        if (share[0] <= share[1])
            return true;
    }
    return false;
}

/* Some boxes are thinner than a step, so that lines cross them with no point inside. */
static void filter_box(World *world, uint64_t *seed, Bytes *query) {
    double width = world->view.x1 - world->view.x0, height = world->view.y1 - world->view.y0;
    bool avoid = random_below(seed, 2);
    Box box = {.x0 = world->view.x0 + 0.8 * width * support_random(seed)};
    box.y0 = world->view.y0 + 0.6 * height * support_random(seed);
    box.x1 = box.x0 + width * (random_below(seed, 3) ? 0.3 : 0.004);
    box.y1 = box.y0 + height * (0.1 + 0.4 * support_random(seed));
    bytes_text(query, avoid ? "&avoid=" : "&through=");
    world_write_box(world, box, query);
    for (WorldLine *line = world->lines; line < world->lines + WORLD_LINES; line++)
        line->count *= enters(world, line, box) != avoid;
}

int oracle_filter(World *world, uint64_t *seed, Bytes *query) {
    int parts = 1 + random_below(seed, 7), left = 0;
    if (parts & 1)
        filter_where(world, seed, query);
    if (parts & 2)
        filter_times(world, seed, query);
    for (int boxes = parts & 4 ? 1 + random_below(seed, 2) : 0; boxes; boxes--)
        filter_box(world, seed, query);
    for (int i = 0; i < WORLD_LINES; i++)
        left += world->lines[i].count > 0;
    return left;
}
