/* The engine against the definitions: a literal renderer, and published reference pictures. */
#include "engine/geometry/pixels.h"
#include "server/read/read.h"
#include "tests/engine/literal.h"
#include "tests/engine/variants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The tables of 256 levels and half units of lightness alone cost about 0.25. */
static const double LITERAL_TOLERANCE = 0.45;

static void assert_literal(Set *set, const char *name) {
    Image drawn = set_draw(set);
    double distance = image_distance(drawn, literal_draw(set), set->style.background);
    free(drawn.pixels);
    print_message("%s: %.3f\n", name, distance);
    assert_that(distance <= LITERAL_TOLERANCE, "%s is off by %.3f", name, distance);
}

static void every_style_matches_the_literal_renderer(void **state) {
    (void)state;
    Set *set = set_of_walks(1, 120, 200, 150);
    const char *name;
    for (int i = 0; (name = variant_apply(set, i)); i++)
        assert_literal(set, name);
    set_destroy(set);
}

static void long_segments_match_the_literal_renderer(void **state) {
    (void)state;
    uint64_t seed = 5;
    Point points[3 * 40];
    for (size_t i = 0; i < COUNT(points); i += 3) {
        Point through = {200 * support_random(&seed), 150 * support_random(&seed)};
        double angle = 2 * M_PI * support_random(&seed);
        for (int end = 0; end < 2; end++) {
            double reach = (end ? 1 : -1) * exp(4 + 6 * support_random(&seed));
            points[i + end] =
                (Point){through.x + reach * cos(angle), through.y + reach * sin(angle)};
        }
        points[i + 2] = (Point)END_LINE;
    }
    Set *set = set_of_points(points, COUNT(points), pixel_view(200, 150));
    for (set->style.weight = WEIGHT_COUNT; set->style.weight <= WEIGHT_COLUMN; set->style.weight++)
        assert_literal(set, "long segments");
    set_destroy(set);
}

/* They wander in and out of the blocks, with several runs to a column, gaps and tall spikes. */
static void series_by_column_match_the_literal_renderer(void **state) {
    (void)state;
    enum { LINES = 6, POINTS = 3000, SIDE = 150 };
    uint64_t seed = 8;
    Point *points = support_alloc(LINES * POINTS, sizeof *points), at = {0};
    for (int i = 0; i < LINES * POINTS; i++) {
        int line = i / POINTS;
        at.x = i % POINTS ? at.x + support_random(&seed) * (line % 2 ? 0.1 : 1) : 0;
        at.y = i % POINTS ? at.y + (support_random(&seed) - 0.5) * 6 : 30 * line;
        points[i] = i % POINTS == POINTS - 1 ? (Point)END_LINE
                    : i % 97 == 50           ? (Point)END_PART
                                             : at;
    }
    points[100].y = 3000;
    points[POINTS + 1500].y = -40000;
    Set *set = set_of_points(points, LINES * POINTS, pixel_view(SIDE, SIDE));
    free(points);
    set->style.weight = WEIGHT_COLUMN;
    set->style.shading = SHADING_NONE;
    set->style.kernel = 1;
    assert_literal(set, "series");
    Image forwards = set_draw(set);
    set_reverse(set);
    assert_int_equal(image_differences(forwards, set_draw(set)), 0);
    free(forwards.pixels);
    set_destroy(set);
}

static void traced_pixels_add_up_to_the_density(void **state) {
    (void)state;
    enum { WIDTH = 70, HEIGHT = 50 };
    Set *set = set_of_walks(2, 60, WIDTH, HEIGHT);
    set->style.kernel = 1;
    Tracer *tracer = tracer_create(set->scene, &set->drawing.view);
    int counts[HEIGHT][WIDTH] = {0};
    for (uint32_t line = 0; line < set->lines.count; line++) {
        Pixels pixels;
        assert_true(tracer_trace(tracer, line, &pixels));
        for (size_t i = 0; i < pixels.count; i++)
            counts[pixels.y[i]][pixels.x[i]]++;
    }
    int total = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            assert_that(set_density(set, x, y) == counts[y][x], "at %d, %d", x, y);
            total += counts[y][x];
        }
    assert_true(total > 500);
    tracer_destroy(tracer);
    set_destroy(set);
}

typedef struct {
    const char *name, *file, *bbox, *grid, *picture;
    double mu, sigma, eta;
    int kernel;
    Shading shading;
} Reference;

/* The rows of the reference ranking are in the order of the lines. */
static Ranking *reference_ranking(const char *name, const Content *content) {
    char path[128];
    snprintf(path, sizeof path, "reference/%s.ranking.csv", name);
    Bytes csv = support_read_file(support_shared_path(path));
    Ranking *ranking = ranking_create(content->lines.count);
    assert_that(ranking, "out of memory");
    char *row = csv.data;
    for (uint32_t line = 0; line < ranking->count; line++) {
        row = strchr(row, '\n') + 1;
        size_t length = strcspn(row, ",");
        assert_memory_equal(row, names_at(&content->ids, line), length);
        ranking->rank[line] = (uint32_t)strtoul(row + length + 1, NULL, 10);
        ranking->line[ranking->rank[line]] = line;
    }
    bytes_clear(&csv);
    return ranking;
}

static void matches_reference_picture(void **state) {
    const Reference *reference = *state;
    char path[128];
    snprintf(path, sizeof path, "reference/%s.%s.png", reference->name, reference->picture);
    Bytes png = support_read_file(support_shared_path(path));
    snprintf(path, sizeof path, "data/corpus/%s.csv.gz", reference->file);
    Bytes file = support_read_file(support_shared_path(path));
    Set set = {0};
    Content content;
    ReadOptions options = {.bbox = reference->bbox, .grid = reference->grid};
    assert_ok(read_bytes(file.data, file.size, &options, &content, &set.job, &set.error),
              set.error);
    View view = summary_grid(&content.summary).view;
    set.scene = scene_create(&content.lines, view.projection, &set.job, &set.error);
    set.ranking = reference_ranking(reference->name, &content);
    render_default_style(&set.style);
    set.style.mu = reference->mu;
    set.style.sigma = reference->sigma;
    set.style.eta = reference->eta;
    set.style.kernel = reference->kernel;
    set.style.shading = reference->shading;
    if (reference->shading == SHADING_RGB)
        set.style.light = (Light){LIGHT_MANUAL, 315, 60, 0};
    set.drawing = (Drawing){.scene = set.scene, .ranking = set.ranking, .style = &set.style};
    set_look(&set, view);
    Image drawn = set_draw(&set);
    double distance =
        image_distance(drawn, support_decode_png(png.data, png.size), set.style.background);
    print_message("%s.%s: %.3f\n", reference->name, reference->picture, distance);
    free(drawn.pixels);
    ranking_destroy(set.ranking);
    scene_destroy(set.scene);
    content_clear(&content);
    bytes_clear(&file);
    bytes_clear(&png);
    assert_true(distance <= 1.0);
}

#define FLIGHTS "flights", "flights_switzerland", "5.9,45.8,10.5,47.85", "1024x666"
#define HURRICANES "hurricanes", "hurricanes_hurdat2", "-180,5,0,62", "1024x424"
#define TEMPERATURE "temperature", "temperature_weekly", "0.5,-42,52.5,44", "1024x512"
#define REFERENCE(data, picture, ...)                                                              \
    {                                                                                              \
        "matches_reference_" #data "_" picture, matches_reference_picture, NULL, NULL,             \
            &(Reference) {                                                                         \
            data, picture, __VA_ARGS__                                                             \
        }                                                                                          \
    }

int definition_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_style_matches_the_literal_renderer),
        cmocka_unit_test(long_segments_match_the_literal_renderer),
        cmocka_unit_test(series_by_column_match_the_literal_renderer),
        cmocka_unit_test(traced_pixels_add_up_to_the_density),
        REFERENCE(FLIGHTS, "default", 0.6, 0.5, 3, 3, SHADING_LAB),
        REFERENCE(FLIGHTS, "inliers", 0, 0.2, 3, 3, SHADING_LAB),
        REFERENCE(HURRICANES, "default", 0.6, 0.5, 3, 3, SHADING_LAB),
        REFERENCE(HURRICANES, "plain", 0.6, 0.5, 3, 3, SHADING_NONE),
        REFERENCE(HURRICANES, "outliers", 1, 0.05, 3, 3, SHADING_LAB),
        REFERENCE(HURRICANES, "lambert", 0.6, 0, 3, 3, SHADING_RGB),
        REFERENCE(TEMPERATURE, "trend", 0.1, 0.5, 1, 5, SHADING_LAB),
    };
    return cmocka_run_group_tests_name("definition", tests, NULL, NULL);
}
