/* Lines, a ranking and a style, set up for the engine to draw. */
#ifndef TESTS_ENGINE_SET_H
#define TESTS_ENGINE_SET_H

#include "engine/colour/colormap.h"
#include "engine/render/render.h"
#include "tests/support/support.h"

#include <math.h>

/* `drawing` points into it, so it lives on the heap. */
typedef struct {
    Lines lines;
    Scene *scene;
    Ranking *ranking;
    Clusters *clusters;
    Style style;
    Drawing drawing;
    Job job;
    Error error;
} Set;

/* In a list of points, these end a part, and a line. */
#define END_PART                                                                                   \
    { NAN, 0 }
#define END_LINE                                                                                   \
    { NAN, NAN }
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Lines ranked in input order, in the default style, on two threads. Every line has an END_LINE. */
Set *set_of_points(const Point *points, size_t count, View view);

/* Wandering lines in and around a view with one unit to a pixel, in a shuffled ranking. They have
 * steps from far under a pixel to dozens, repeated points, gaps and lone points. */
Set *set_of_walks(uint64_t seed, uint32_t lines, int width, int height);

/* The same lines, each run backwards. */
void set_reverse(Set *set);

/* Deals the lines into clusters of evenly spread hues. */
void set_deal_clusters(Set *set, int count);

void set_look(Set *set, View view);
void set_destroy(Set *set);

/* A view in which x and y are pixels, with y up. */
View pixel_view(int width, int height);

Image set_draw(Set *set);
Image set_draw_rect(Set *set, Rect rect);
double set_density(Set *set, int64_t x, int64_t y);

static inline Rgba image_at(Image image, int x, int y) {
    return image.pixels[(size_t)y * image.width + x];
}

Image image_cut(Image image, Rect rect);

Lab lab_of(Rgba colour);

/* How many pixels differ. Frees `second`. */
size_t image_differences(Image first, Image second);

/* The mean CIEDE2000 over pixels that are not `background` in either. Frees `second`. */
double image_distance(Image first, Image second, Rgba background);

/* How many pixels are not `background`. Frees the image. */
size_t image_ink(Image image, Rgba background);

void assert_draws(Set *set, Image expected, const char *what);

/* A few random parts of `whole`, which is at least 191 pixels a side, against it. */
void assert_parts_match(Set *set, Rect whole, uint64_t *seed, const char *name);

int sampling_tests(void);
int definition_tests(void);
int invariant_tests(void);
int case_tests(void);
int light_tests(void);
int long_series_tests(void);
int survey_tests(void);
int foundation_tests(void);

#endif
