/* What lies at one pixel: its density, and the lines whose footprints hold it. */

#include "engine/density/density.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/query.h"
#include "engine/normals/selection.h"
#include "engine/render/render.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    uint32_t line;
    int32_t priority, tie_start;
    float distance2;
} Hit;

/* From the centre of pixel (0, 0), with the very operations by which pixels are claimed. */
static float distance2_to(const Segments *segments, int i) {
    float dx = (float)(segments->bx[i] - segments->ax[i]),
          dy = (float)(segments->by[i] - segments->ay[i]);
    int32_t centre = UNIT / 2;
    float x = (float)(centre - segments->ax[i]), y = (float)(centre - segments->ay[i]);
    float along = fminf(fmaxf((x * dx + y * dy) * (1 / fmaxf(dx * dx + dy * dy, 1)), 0), 1);
    x -= along * dx;
    y -= along * dy;
    return x * x + y * y;
}

/* `entries` are tagged with their lines, and `hits` has room for one each. Returns how many. */
static size_t find_hits(const Drawing *drawing, const Window *window, const SortList *entries,
                        Hit *hits) {
    Focus focus = focus_of(drawing->style->mu, drawing->ranking->ranked);
    Segments segments;
    size_t count = 0;
    const uint64_t *items = entries->items;
    for (size_t done = 0; done < entries->count;) {
        done =
            geometry_kernels()->collect(window, items + done, items + entries->count, &segments) -
            items;
        for (int i = 0; i < segments.count; i++) {
            uint32_t line = (uint32_t)segments.tag[i];
            float distance2 = distance2_to(&segments, i);
            if (distance2 > (float)window->reach * (float)window->reach ||
                !drawing_shows_line(drawing, line))
                continue;
            if (count && hits[count - 1].line == line) {
                hits[count - 1].distance2 = fminf(hits[count - 1].distance2, distance2);
                continue;
            }
            int32_t priority = focus_priority(&focus, (int32_t)drawing->ranking->rank[line]);
            hits[count++] = (Hit){line, priority, focus_tie_start(&focus, priority), distance2};
        }
    }
    return count;
}

static int compare_hits(const void *first, const void *second) {
    const Hit *a = first, *b = second;
    if (a->tie_start == b->tie_start && a->distance2 != b->distance2)
        return a->distance2 < b->distance2 ? -1 : 1;
    return a->priority - b->priority;
}

/* False when out of memory. */
static bool list_lines(const Drawing *drawing, Rect pixel, Pick *pick) {
    Window window = window_of(drawing->scene, &drawing->view, pixel, drawing->style->kernel / 2.0);
    SortList entries = {0};
    Hit *hits = query_gather(&window, &entries) ? malloc((entries.count + 1) * sizeof *hits) : NULL;
    pick->lines = hits ? malloc((entries.count + 1) * sizeof *pick->lines) : NULL;
    if (pick->lines) {
        pick->line_count = find_hits(drawing, &window, &entries, hits);
        int32_t selected = selection_count(drawing->style->sigma, drawing->ranking->ranked);
        /* A line that is not selected cannot win a pixel from the one that it ties with. */
        for (size_t i = 0; i < pick->line_count; i++)
            hits[i].tie_start = hits[i].priority == selected ? selected : hits[i].tie_start;
        qsort(hits, pick->line_count, sizeof *hits, compare_hits);
        for (size_t i = 0; i < pick->line_count; i++)
            pick->lines[i] = hits[i].line;
        if (pick->line_count && hits[0].priority < selected)
            pick->top = hits[0].line;
    }
    free(hits);
    sort_list_clear(&entries);
    return pick->lines != NULL;
}

bool render_pick(const Drawing *drawing, int64_t x, int64_t y, Pick *pick, Job *job, Error *error) {
    Rect pixel = {x, y, 1, 1};
    *pick = (Pick){.top = -1};
    Drawing exact = *drawing;
    Style style = *drawing->style;
    style.detail = DETAIL_EXACT;
    exact.style = &style;
    Layer *density = density_compute(&exact, (Blocks){&pixel, 1}, job, error);
    if (!density)
        return false;
    const DensityBlock *block = density->blocks[0];
    pick->density = block ? block->density[1][1] : 0;
    layer_destroy(density);
    return list_lines(drawing, pixel, pick) || error_memory(error);
}
