/* What every stage of a picture is given: the lines, their ranks, the style and the view. */
#ifndef ENGINE_DRAWING_DRAWING_H
#define ENGINE_DRAWING_DRAWING_H

#include "engine/base/memo.h"
#include "engine/drawing/ranking.h"
#include "engine/drawing/style.h"
#include "engine/geometry/long_series.h"
#include "engine/geometry/scene.h"

typedef struct Histogram Histogram;

enum { RENDER_MAX_SIZE = 8192, RENDER_BAND_ROWS = 32 };

/* Everything is borrowed for the length of a call. */
typedef struct {
    const Scene *scene;
    const Ranking *ranking;
    const Clusters *clusters; /* or NULL */
    const Style *style;
    View view; /* a whole picture, or a whole zoom level */
    bool is_level;
    Rect rect; /* the part to draw: at most RENDER_MAX_SIZE a side */
    /* From render_histogram. When NULL and the scale needs one, it is computed on the way, which
     * is free for a whole picture and slow for a tile. */
    const Histogram *histogram;
    const Memo *memo; /* or NULL: nothing is kept, and only what this style needs is computed */
    /* Optional, and masks of the same scene. Flagged lines get a pale accent, and their odd
     * stretches a strong one. */
    const Scene *flagged, *stretches;
    const Scene *context; /* or NULL: drawn in grey wherever `scene` has no ink */
} Drawing;

/* Whether the drawing's `only` leaves this line in. */
static inline bool drawing_shows_line(const Drawing *drawing, uint32_t line) {
    uint32_t only = drawing->style->only;
    return !drawing->clusters || !only || (only >> drawing->clusters->of_line[line] & 1);
}

/* Whether its lines are drawn as long series, and not segment by segment. */
static inline bool drawing_has_long_series(const Drawing *drawing) {
    return drawing->style->detail == DETAIL_AUTO &&
           long_series_suits(drawing->scene, &drawing->view);
}

/* Names the lines that a drawing shows, for the key of a memo. It has no padding. */
typedef struct {
    uint64_t scene, clusters, only;
} LinesKey;

static inline LinesKey drawing_lines_key(const Drawing *drawing) {
    const Clusters *clusters = drawing->style->only ? drawing->clusters : NULL;
    return (LinesKey){scene_serial(drawing->scene), clusters ? clusters->serial : 0,
                      clusters ? drawing->style->only : 0};
}

#endif
