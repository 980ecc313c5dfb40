#include "engine/render/sheets.h"

#include "engine/base/minmax.h"
#include "engine/render/sample.h"

#include <assert.h>
#include <stdlib.h>

bool sheets_open(Sheets *sheets, const Drawing *drawing, Rect rect, Error *error) {
    assert(rect.width > 0 && rect.width <= RENDER_MAX_SIZE);
    assert(rect.height > 0 && rect.height <= RENDER_MAX_SIZE);
    size_t columns = (rect.width + BLOCK - 1) / BLOCK;
    size_t count = columns * ((rect.height + BLOCK - 1) / BLOCK);
    *sheets = (Sheets){.drawing = drawing,
                       .rects = malloc(count * sizeof(Rect)),
                       .count = count,
                       .counted = count,
                       .columns = columns,
                       .per_sheet = SHEET_BLOCKS / columns * columns,
                       .rect = rect};
    if (!sheets->rects)
        return error_memory(error);
    sheets->memo = count <= sheets->per_sheet ? drawing->memo : NULL;
    for (size_t i = 0; i < count; i++) {
        int x = (int)(i % columns) * BLOCK, y = (int)(i / columns) * BLOCK;
        sheets->rects[i] =
            (Rect){rect.x + x, rect.y + y, min(BLOCK, rect.width - x), min(BLOCK, rect.height - y)};
    }
    return true;
}

bool sheets_open_view(Sheets *sheets, const Drawing *drawing, Job *job, Error *error) {
    const View *view = &drawing->view;
    if (!sample_is_needed(drawing))
        return sheets_open(sheets, drawing, (Rect){0, 0, (int)view->width, (int)view->height},
                           error);
    Sample sample = {0};
    bool found = sample_blocks(drawing, &sample, job, error);
    *sheets = (Sheets){.drawing = drawing,
                       .rects = sample.rects,
                       .count = sample.count,
                       .counted = sample.even,
                       .per_sheet = SAMPLE_SHEET_BLOCKS};
    return found;
}

bool sheets_cover_view(const Sheets *sheets) {
    const Rect *rect = &sheets->rect;
    const View *view = &sheets->drawing->view;
    return !rect->width || (!rect->x && !rect->y && rect->width == view->width &&
                            rect->height == view->height && !sample_is_needed(sheets->drawing));
}

bool sheets_turn(Sheets *sheets, size_t first) {
    assert(first % sheets->per_sheet == 0);
    if (first >= sheets->count)
        return false;
    for (LayerKind kind = 0; kind < LAYER_KINDS && first != sheets->first; kind++)
        memo_let_go(&sheets->layers[kind]);
    size_t left = sheets->count - first;
    sheets->first = first;
    sheets->blocks = (Blocks){sheets->rects + first, min(left, sheets->per_sheet)};
    return true;
}

void sheets_close(Sheets *sheets) {
    for (LayerKind kind = 0; kind < LAYER_KINDS; kind++)
        memo_let_go(&sheets->layers[kind]);
    memo_let_go(&sheets->histogram);
    free(sheets->rects);
}
