/* Paints a page with Cairo, which does not survive every failed allocation: go through painter.h.
 */
#ifndef SERVER_FIGURE_SURFACE_H
#define SERVER_FIGURE_SURFACE_H

#include "server/figure/canvas.h"

/* Takes the output in pieces. False when it cannot. */
typedef struct {
    bool (*write)(void *context, const void *data, size_t size);
    void *context;
} SurfaceOutput;

/* Writes the file of a PDF page, or the pixels of a PNG page. Those, and the pixels of its images,
 * are Cairo's: premultiplied ARGB in a native word. Drawings are left out. */
bool surface_paint(const Page *page, const SurfaceOutput *output, Error *error);

#endif
