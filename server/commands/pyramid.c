#include "server/commands/pyramid.h"

/* A line that clips the corner of a tile may cover only pixels of the next one, yet cross the
 * tile's children. So a tile above the level is judged with this many pixels around it. */
enum { ANCESTOR_MARGIN = 2 };

void pyramid_start(Pyramid *pyramid, const Drawing *level, int zoom) {
    *pyramid = (Pyramid){.drawing = *level, .zoom = zoom, .depth = 1};
}

static bool may_have_ink(const Pyramid *pyramid, TileId tile) {
    Drawing drawing = pyramid->drawing;
    int size = drawing.rect.width, margin = tile.zoom < pyramid->zoom ? ANCESTOR_MARGIN : 0;
    drawing.view.width = drawing.view.height = (int64_t)size << tile.zoom;
    drawing.rect = (Rect){tile.x * size - margin, tile.y * size - margin, size + 2 * margin,
                          size + 2 * margin};
    return render_may_have_ink(&drawing);
}

bool pyramid_next(Pyramid *pyramid, TileId *tile) {
    while (pyramid->depth > 0) {
        *tile = pyramid->stack[--pyramid->depth];
        if (!may_have_ink(pyramid, *tile))
            continue;
        if (tile->zoom == pyramid->zoom)
            return true;
        for (int child = 3; child >= 0; child--)
            pyramid->stack[pyramid->depth++] =
                (TileId){tile->zoom + 1, 2 * tile->x + child % 2, 2 * tile->y + child / 2};
    }
    return false;
}
