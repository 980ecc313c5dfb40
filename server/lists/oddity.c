#include "server/lists/oddity.h"

#include "engine/base/minmax.h"
#include "engine/geometry/longitude.h"

#include <float.h>
#include <math.h>

static const char *const REASON_WORDS[REASONS] = {
    [REASON_UNJUDGED] = "unjudged", [REASON_NORMAL] = "normal", [REASON_SPIKE] = "spike",
    [REASON_DIP] = "dip",           [REASON_HIGH] = "high",     [REASON_LOW] = "low",
    [REASON_LEVEL] = "level",       [REASON_DRIFT] = "drift",   [REASON_SHIFT] = "shift",
    [REASON_FLAT] = "flat",         [REASON_SMOOTH] = "smooth", [REASON_NOISY] = "noisy",
    [REASON_SHAPE] = "shape",       [REASON_ROUTE] = "route",   [REASON_PLACE] = "place",
    [REASON_HEADING] = "heading",   [REASON_TURN] = "turn",     [REASON_U_TURN] = "reversal",
    [REASON_LOOP] = "loop",         [REASON_DETOUR] = "detour", [REASON_ZIGZAG] = "zigzag",
    [REASON_SLOW] = "slow",         [REASON_FAST] = "fast",     [REASON_STOP] = "stop",
};

/* A side with no length gets this share of the view's on each end. */
static const double PADDING = 0.005;

static double padding(double at, double view_low, double view_high) {
    return max(PADDING * view_high - PADDING * view_low, fabs(at) * 1e-12);
}

/* So that the box can be given as a bbox. */
static Box pad(const Summary *summary, Box box) {
    Box view = summary->view;
    view.x1 += view.x0 > view.x1 ? 360 : 0;
    if (box.x0 == box.x1) {
        double more = padding(box.x0, view.x0, view.x1);
        box = (Box){max(box.x0 - more, -DBL_MAX), box.y0, min(box.x1 + more, DBL_MAX), box.y1};
    }
    if (box.y0 == box.y1) {
        double more = summary->y_is_log ? box.y0 * PADDING : padding(box.y0, view.y0, view.y1);
        double limit = summary->kind == KIND_GEOGRAPHIC ? 90 : DBL_MAX;
        box = (Box){box.x0, max(box.y0 - more, -limit), box.x1, min(box.y1 + more, limit)};
    }
    return box;
}

/* On a map, with its west above its east if it crosses the antimeridian. */
static Box box_around(const Content *content, uint32_t first, uint32_t last) {
    const Lines *lines = &content->lines;
    bool is_map = content->summary.kind == KIND_GEOGRAPHIC;
    Box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    double x = lines->x[first];
    for (uint32_t i = first; i <= last; i++) {
        x = lines->x[i] - (is_map ? 360 * rint((lines->x[i] - x) / 360) : 0);
        box = (Box){min(x, box.x0), min(lines->y[i], box.y0), max(x, box.x1),
                    max(lines->y[i], box.y1)};
    }
    box = pad(&content->summary, box);
    if (!is_map)
        return box;
    if (box.x1 - box.x0 >= 360)
        return (Box){-180, box.y0, 180, box.y1};
    double turns = 360 * floor((box.x0 + 180) / 360);
    return (Box){box.x0 - turns, box.y0, longitude_wrap(box.x1 - turns), box.y1};
}

double oddity_score(const Finding *finding) {
    return floor(finding->score * 1e5) / 1e5;
}

Oddity oddity_of(const Content *content, const Anomalies *anomalies, uint32_t line) {
    const Finding *finding = &anomalies->findings[line];
    uint32_t start = lines_start(&content->lines, line), first = start + finding->first,
             last = start + finding->last;
    const double *times =
        content->summary.kind == KIND_SERIES ? content->lines.x : content_times(content);
    Box box = box_around(content, first, last);
    double from = INFINITY, to = -INFINITY;
    for (uint32_t i = first; times && i <= last; i++)
        from = min(times[i], from), to = max(times[i], to);
    return (Oddity){content,
                    finding,
                    line,
                    first,
                    last,
                    REASON_WORDS[finding->reason],
                    from <= to ? from : NAN,
                    from <= to ? to : NAN,
                    box};
}

int oddity_nearest_normal(const Anomalies *anomalies, uint32_t line,
                          uint32_t nearest[FINDING_NEAREST]) {
    int count = 0;
    for (int i = 0; i < FINDING_NEAREST; i++) {
        uint16_t reference = anomalies->findings[line].nearest[i];
        if (reference != NO_REFERENCE &&
            !anomaly_is_flagged(&anomalies->findings[anomalies->reference_line[reference]]))
            nearest[count++] = anomalies->reference_line[reference];
    }
    return count;
}
