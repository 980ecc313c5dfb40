/* Draws any rectangle of any view. Tiles, full renders, figures and exports all come here.
 *
 * A pixel depends on the view and the style, never on the rectangle, the threads, the processor
 * or the memo. Any number of calls may run at once. */
#ifndef ENGINE_RENDER_RENDER_H
#define ENGINE_RENDER_RENDER_H

#include "engine/density/scale.h"
#include "engine/drawing/drawing.h"

/* Raise it whenever the same drawing would get other pixels, or another histogram. */
enum { RENDER_VERSION = 1 };

/* The documented defaults for a full render. */
void render_default_style(Style *style);

/* Takes the picture in bands of RENDER_BAND_ROWS rows (the last may have fewer), in any order and
 * from several threads at once. `slot` is as for a Task, and `stride` counts pixels. False means
 * that an allocation failed. */
typedef struct {
    bool (*band)(void *context, int top, int rows, const Rgba *pixels, size_t stride, int slot);
    void *context;
} Sink;

bool render_draw(const Drawing *drawing, const Sink *sink, Job *job, Error *error);

/* The same, into rect.width * rect.height pixels. */
bool render_image(const Drawing *drawing, Rgba *pixels, Job *job, Error *error);

/* As render_draw, but each pixel's `r` is an index into `colours`, and the rest of it is zero. */
bool render_draw_indexed(const Drawing *drawing, const Sink *sink, ColourList *colours, Job *job,
                         Error *error);

/* About the most memory that drawing it takes, the sink's aside, and what each overlay adds: its
 * highlights, flagged lines, stretches or context. They use only `rect`. */
size_t render_bytes(const Drawing *drawing);
size_t render_overlay_bytes(const Drawing *drawing);

/* What to add to that, and to render_survey_bytes, where so many lines are in the picture. */
size_t render_list_bytes(uint64_t point_count, uint32_t line_count);

/* Whether any line may put ink into the rectangle. False is certain, and quick to find. */
bool render_may_have_ink(const Drawing *drawing);

/* The next three describe the whole view and ignore `rect`. A large zoom level is judged from a
 * fixed sample of the places that hold ink. */

/* Depends on the view, `kernel`, `weight`, and the lines that `only` leaves. Needs no ranking. */
bool render_histogram(const Drawing *drawing, Histogram *histogram, Job *job, Error *error);

/* The mean CIEDE2000 difference from the plain plot, over non-empty pixels, highlights aside. */
bool render_distortion(const Drawing *drawing, double *delta_e, Job *job, Error *error);

/* The strongest phi in [-40, 0] whose distortion is at most `max_delta_e`. */
bool render_auto_phi(const Drawing *drawing, double max_delta_e, double *phi, Job *job,
                     Error *error);

/* About the most memory that these take on a job with this many slots. Only the histogram is not
 * `shaded`. Uses only `view`. */
size_t render_survey_bytes(const Drawing *drawing, bool shaded, int slots);

typedef struct {
    double density;
    int64_t top;     /* the contributor, or -1 */
    uint32_t *lines; /* those whose footprint holds the pixel, topmost first; the caller frees it */
    size_t line_count;
} Pick;

/* What lies at one pixel of the view, exactly. Ignores `rect`. */
bool render_pick(const Drawing *drawing, int64_t x, int64_t y, Pick *pick, Job *job, Error *error);

#endif
