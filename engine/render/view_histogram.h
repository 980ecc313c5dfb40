/* The histogram of a whole view, whichever part of it is being drawn. */
#ifndef ENGINE_RENDER_VIEW_HISTOGRAM_H
#define ENGINE_RENDER_VIEW_HISTOGRAM_H

#include "engine/density/histogram.h"
#include "engine/render/sheets.h"

/* It lives until the sheets are closed. Where they cover the view, it leaves their density loaded.
 */
const Histogram *view_histogram(Sheets *sheets, Job *job, Error *error);

#endif
