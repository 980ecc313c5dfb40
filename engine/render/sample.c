/* Both parts of the sample descend a quadtree from the whole view to single blocks. At each level
 * they keep the quarters that lines cross: a pseudo-random few, or the few that most lines cross.
 */
#include "engine/render/sample.h"

#include "engine/base/minmax.h"
#include "engine/base/random.h"
#include "engine/density/peaks.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/query.h"
#include "engine/geometry/rounds.h"

#include <math.h>
#include <stdlib.h>

/* The even part is exact for ink that spans up to about 4096 pixels a side. */
enum { EVEN_BLOCKS = 1024, PEAK_BLOCKS = 24 };

/* For patches: the least lines, as the halvings of their sample, and the least side of a level.
 * Then how many there are, and the lines that tell one peak from the next to within a few percent.
 */
enum { LEAST_HALVINGS = 7, LEAST_SIDE = 4096, PATCHES = 384, PEAK_LINES = 400 };

typedef struct {
    int64_t column, row;
    uint64_t score; /* 0 without ink; the highest are kept */
} Cell;

typedef struct {
    const Drawing *drawing;
    int level; /* a cell is BLOCK << level pixels a side */
    bool by_lines;
    Cell *cells;
    size_t count;
    size_t first;      /* of the cells being scored */
    SortList *entries; /* one for each slot */
} Descent;

/* How many lines cross the window, from entries in the order of the lines; at most `enough`. */
static uint64_t count_crossing(const Drawing *drawing, const Window *window, uint64_t *entries,
                               size_t count, uint64_t enough) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        entries[kept] = entries[i];
        kept += drawing_shows_line(drawing, entry_tag(entries[i]));
    }
    Segments segments;
    uint64_t lines = 0;
    int32_t last = -1;
    for (size_t done = 0; done < kept && lines < enough;) {
        done = geometry_kernels()->collect(window, entries + done, entries + kept, &segments) -
               entries;
        for (int i = 0; i < segments.count; i++)
            if (segments.tag[i] != last && segment_crosses_window(window, &segments, i)) {
                last = segments.tag[i];
                lines++;
            }
    }
    return lines;
}

static bool is_crossed(const Drawing *drawing, const Window *window) {
    enum { BATCH = INDEX_LEAF };
    for (int copy = window->first_copy; copy <= window->last_copy; copy++) {
        Query query;
        uint32_t runs[BATCH], lines[BATCH];
        uint64_t entries[BATCH];
        query_start(&query, window, copy);
        for (size_t count; (count = query_next(&query, runs, lines, BATCH));) {
            for (size_t i = 0; i < count; i++)
                entries[i] = entry_with_tag(entry_of(runs[i], copy), lines[i]);
            if (count_crossing(drawing, window, entries, count, 1))
                return true;
        }
    }
    return false;
}

/* A line's pixels lie within a pixel of it, and the blur spreads them by half a kernel. */
static double ink_reach(const Style *style) {
    return style->kernel / 2.0 + 1;
}

bool sample_may_have_ink(const Drawing *drawing) {
    Window window =
        window_of(drawing->scene, &drawing->view, drawing->rect, ink_reach(drawing->style));
    return is_crossed(drawing, &window);
}

static bool score_cell(void *argument, size_t index, int slot) {
    Descent *descent = argument;
    const Drawing *drawing = descent->drawing;
    Cell *cell = &descent->cells[descent->first + index];
    View shrunk = drawing->view; /* until a cell is one block */
    shrunk.width >>= descent->level;
    shrunk.height >>= descent->level;
    Window window = window_of(drawing->scene, &shrunk,
                              (Rect){cell->column * BLOCK, cell->row * BLOCK, BLOCK, BLOCK},
                              ldexp(ink_reach(drawing->style), -descent->level));
    if (!descent->by_lines || descent->count <= PEAK_BLOCKS) {
        cell->score = is_crossed(drawing, &window) ? cell->score : 0;
        return true;
    }
    SortList *entries = &descent->entries[slot];
    if (!query_gather(&window, entries))
        return false;
    cell->score = count_crossing(drawing, &window, entries->items, entries->count, UINT64_MAX);
    return true;
}

static int compare_cells(const void *first, const void *second) {
    const Cell *a = first, *b = second;
    if (a->score != b->score)
        return a->score > b->score ? -1 : 1;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

/* Replaces each cell by its quarters, with pseudo-random scores. */
static void split(Descent *descent) {
    descent->level--;
    descent->count *= 4;
    for (size_t i = descent->count; i-- > 0;) {
        Cell parent = descent->cells[i / 4];
        Cell cell = {2 * parent.column + (i & 1), 2 * parent.row + (i >> 1 & 1), 0};
        uint64_t seed =
            (uint64_t)descent->level << 58 ^ (uint64_t)cell.row << 29 ^ (uint64_t)cell.column;
        cell.score = random_next(&seed) | 1;
        descent->cells[i] = cell;
    }
}

/* By chance, the cells are looked at from the highest score down, until enough have ink. */
static bool score_cells(Descent *descent, size_t wanted, Job *job, Error *error) {
    qsort(descent->cells, descent->count, sizeof(Cell), compare_cells);
    size_t inked = 0;
    for (descent->first = 0; descent->first < descent->count && inked <= wanted;) {
        size_t left = descent->count - descent->first;
        size_t batch = descent->by_lines ? left : min(max(wanted + 1 - inked, 16), left);
        if (!job_run(job, "sample", batch, score_cell, descent, error))
            return false;
        for (; batch > 0; batch--)
            inked += descent->cells[descent->first++].score > 0;
    }
    descent->count = descent->first;
    return true;
}

/* Appends up to `wanted` blocks to the sample, and notes whether any with ink were passed over. */
static bool descend(Descent *descent, size_t wanted, Sample *sample, bool *thinned, Job *job,
                    Error *error) {
    descent->level = __builtin_ctzll((uint64_t)descent->drawing->view.width / BLOCK);
    descent->cells[0] = (Cell){0};
    descent->count = 1;
    while (descent->level > 0) {
        split(descent);
        if (!score_cells(descent, wanted, job, error))
            return false;
        qsort(descent->cells, descent->count, sizeof(Cell), compare_cells);
        while (descent->count && !descent->cells[descent->count - 1].score)
            descent->count--;
        *thinned |= descent->count > wanted;
        descent->count = min(descent->count, wanted);
    }
    for (const Cell *cell = descent->cells; cell < descent->cells + descent->count; cell++)
        sample->rects[sample->count++] =
            (Rect){cell->column * BLOCK, cell->row * BLOCK, BLOCK, BLOCK};
    return true;
}

bool sample_takes_patches(const Drawing *drawing) {
    const Rounds *rounds = drawing->scene->sample;
    return drawing->is_level && drawing->view.width >= LEAST_SIDE && rounds &&
           rounds->halvings >= LEAST_HALVINGS;
}

bool sample_is_needed(const Drawing *drawing) {
    return max(drawing->view.width, drawing->view.height) > RENDER_MAX_SIZE ||
           sample_takes_patches(drawing);
}

/* Replaces the blocks by small patches that are spread evenly over them, and adds the peaks. Where
 * blocks were passed over, lines may lie far apart, and larger patches meet more of them. */
static bool take_patches(const Drawing *drawing, bool thinned, Sample *sample, Job *job,
                         Error *error) {
    const uint64_t side = thinned ? 32 : 16, across = BLOCK / side, blocks = sample->count;
    if (blocks * 16 <= PATCHES) /* so few cost no more whole */
        return true;
    Rect *rects = sample->rects;
    for (uint32_t i = PATCHES; i-- > 0;) {
        Rect block = rects[i * blocks / PATCHES];
        /* The R2 sequence, whose every stretch covers a square evenly. */
        uint64_t column = (uint32_t)(i * 0xc13fa9a9U) * across >> 32;
        uint64_t row = (uint32_t)(i * 0x91e10da5U) * across >> 32;
        rects[i] = (Rect){block.x + (int64_t)(column * side), block.y + (int64_t)(row * side),
                          (int)side, (int)side};
    }
    sample->even = sample->count = PATCHES;
    Peaks peaks;
    if (!peaks_find(drawing, PEAKS_MOST, PEAK_LINES, &peaks, job, error))
        return false;
    for (size_t i = 0; i < peaks.count; i++)
        sample->rects[sample->count++] = peaks.at[i].rect;
    return true;
}

bool sample_blocks(const Drawing *drawing, Sample *sample, Job *job, Error *error) {
    *sample = (Sample){malloc((EVEN_BLOCKS + PEAK_BLOCKS) * sizeof(Rect)), 0, 0};
    Descent descent = {.drawing = drawing,
                       .cells = malloc(4 * EVEN_BLOCKS * sizeof(Cell)),
                       .entries = calloc((size_t)job_slots(job), sizeof(SortList))};
    bool thinned = false;
    bool done = sample->rects && descent.cells && descent.entries
                    ? descend(&descent, sample_takes_patches(drawing) ? PATCHES : EVEN_BLOCKS,
                              sample, &thinned, job, error)
                    : error_memory(error);
    sample->even = sample->count;
    descent.by_lines = true;
    if (done && sample_takes_patches(drawing))
        done = take_patches(drawing, thinned, sample, job, error);
    else if (done && thinned)
        done = descend(&descent, PEAK_BLOCKS, sample, &thinned, job, error);
    for (int slot = 0; descent.entries && slot < job_slots(job); slot++)
        sort_list_clear(&descent.entries[slot]);
    free(descent.entries);
    free(descent.cells);
    return done;
}
