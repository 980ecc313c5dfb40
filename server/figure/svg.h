/* Writes a page as SVG. Cairo would give its text only as outlines, and each image as one
 * attribute. */
#ifndef SERVER_FIGURE_SVG_H
#define SERVER_FIGURE_SVG_H

#include "server/base/bytes.h"
#include "server/figure/canvas.h"

/* Appends the document. Drawings are left out, so make them images first. */
bool svg_write(const Page *page, Bytes *svg, Job *job, Error *error);

#endif
