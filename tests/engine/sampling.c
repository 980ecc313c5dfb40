/* Scenes of many lines, whose densities are estimated and whose runs are passed over by tubes. */
#include "engine/base/cpu.h"
#include "engine/base/random.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/mask.h"
#include "engine/geometry/rounds.h"
#include "engine/render/sample.h"
#include "server/cache/cache.h"
#include "tests/engine/variants.h"

#include <stdlib.h>
#include <string.h>

enum { LINES = ROUNDS_FEW_LINES + 2000, LONE_EVERY = 2000, MOST_POINTS = 19, SIDE = 200 };

/* Those of variants.c that have ties, weights and clusters. */
static const char *const TRIED[] = {"default", "twins split", "cde", "column",
                                    "some clusters, own lights"};

static void apply(Set *set, const char *name) {
    for (int i = 0; strcmp(variant_apply(set, i), name) != 0;)
        i++;
}

/* A point of one of three short arcs, which fan out from a port. One runs across the edge between
 * two blocks. A lone line keeps a few pixels off the first, inside the boxes of its runs. */
static Point on_arc(uint32_t line, double aside, double along) {
    static const Point PORTS[] = {{105, 60}, {20, 20}, {40, 150}};
    bool is_lone = line % LONE_EVERY == LONE_EVERY - 1;
    Point port = PORTS[is_lone ? 0 : line % 3];
    aside = is_lone ? 9 + 2.5 * floor((double)line / LONE_EVERY) : aside * (0.3 + 2 * along);
    return (Point){port.x + 36 * along - aside * 0.6, port.y + 24 * along * along + aside * 0.8};
}

/* Ranked from the middle of each arc outwards, as outlierness would. Some lines pause, and some
 * have two runs. */
static Set *set_of_arcs(uint32_t lines, Projection projection) {
    Point *points = support_alloc((size_t)lines * (MOST_POINTS + 1), sizeof *points),
          *next = points;
    double *scores = support_alloc(lines, sizeof *scores);
    uint64_t seed = 1;
    for (uint32_t line = 0; line < lines; line++) {
        double aside = random_normal(&seed), drift = 0.3 * random_normal(&seed);
        int count = line % 16 ? 5 : MOST_POINTS;
        for (int i = 0; i < count; i++) {
            double along = (i - (line % 32 == 0 && i == 3)) / (count - 1.0);
            Point at = on_arc(line, aside + drift * along, along);
            *next++ = projection == PROJECTION_LINEAR
                          ? at
                          : (Point){remainder(168 + at.x / 10, 360), at.y / 10};
        }
        *next++ = (Point)END_LINE;
        scores[line] = fabs(aside);
    }
    View view = projection == PROJECTION_LINEAR
                    ? pixel_view(SIDE, SIDE)
                    : view_of_box(projection, (Box){168, 0, -172, 20}, SIDE, SIDE);
    Set *set = set_of_points(points, (size_t)(next - points), view);
    ranking_destroy(set->ranking);
    set->drawing.ranking = set->ranking = ranking_of_scores(scores, lines);
    free(scores);
    free(points);
    return set;
}

static int make_arcs(void **state) {
    *state = set_of_arcs(LINES, PROJECTION_LINEAR);
    return 0;
}

static int destroy_arcs(void **state) {
    set_destroy(*state);
    return 0;
}

static Set *arcs(void **state) {
    Set *set = *state;
    set->drawing.scene = set->scene;
    set_look(set, pixel_view(SIDE, SIDE));
    apply(set, "default");
    return set;
}

static Image draw_exactly(Set *set) {
    set->style.detail = DETAIL_EXACT;
    Image image = set_draw(set);
    set->style.detail = DETAIL_AUTO;
    return image;
}

/* The estimate differs little from the exact picture, and in no pixel's ink. Returns whether it
 * does at all. */
static bool assert_near_exact(Set *set, const char *name) {
    Image estimated = set_draw(set), exact = draw_exactly(set);
    for (int i = 0; i < exact.width * exact.height; i++)
        assert_that(estimated.pixels[i].a == exact.pixels[i].a, "%s: ink differs", name);
    double distance = image_distance(estimated, exact, set->style.background);
    assert_that(distance <= 1, "%s: %f", name, distance);
    free(estimated.pixels);
    return distance > 0;
}

static void estimates_are_near_the_exact_pictures(void **state) {
    Set *set = arcs(state);
    for (size_t i = 0; i < COUNT(TRIED); i++) {
        apply(set, TRIED[i]);
        /* The one with turbo needs so many lines that all are drawn. */
        assert_int_equal(assert_near_exact(set, TRIED[i]), strcmp(TRIED[i], "twins split") != 0);
    }
    apply(set, "default");
    set->style.scale.kind = SCALE_LOG;
    assert_near_exact(set, "log");
    apply(set, "default");
    assert_true(colormap_parse("turbo", &set->style.colormap));
    assert_near_exact(set, "turbo");
    apply(set, "default");
    set->style.scale = (Scale){SCALE_POWER, 1, 600};
    assert_near_exact(set, "a low vmax");
    set_look(set, view_of_box(PROJECTION_LINEAR, (Box){20, 15, 50, 45}, 100, 100));
    set->style.scale = (Scale){SCALE_AUTO, 1, 0};
    assert_near_exact(set, "zoomed");
}

static void few_lines_and_equalised_scales_are_drawn_exactly(void **state) {
    Set *few = set_of_arcs(ROUNDS_FEW_LINES, PROJECTION_LINEAR), *many = arcs(state);
    many->style.scale.kind = SCALE_EQ_HIST;
    for (int i = 0; i < 2; i++) {
        Image exact = draw_exactly(i ? many : few);
        assert_draws(i ? many : few, exact, "exact");
        free(exact.pixels);
    }
    set_destroy(few);
}

/* Against the same scene with tubes that hold everything, and exactly against one with none. */
static void assert_tubes_change_no_pixel(Set *set, const char *name) {
    Image estimated = set_draw(set), exact = draw_exactly(set);
    Scene other = *set->scene;
    size_t size = scene_array(set->scene, 1).size;
    other.tubes = memset(support_alloc(size, 1), 0xff, size); /* NaN */
    set->drawing.scene = &other;
    assert_draws(set, estimated, name);
    free(other.tubes);
    other.tubes = NULL;
    other.sample = NULL;
    assert_draws(set, exact, name);
    set->drawing.scene = set->scene;
    assert_true(image_ink(exact, set->style.background) > 100);
    free(estimated.pixels);
}

static void tubes_change_no_pixel(void **state) {
    Set *set = arcs(state);
    const uint32_t highlighted[] = {5, LONE_EVERY - 1};
    for (size_t i = 0; i < COUNT(TRIED); i++) {
        apply(set, TRIED[i]);
        set->style.highlight = highlighted;
        set->style.highlight_count = i == 0 ? COUNT(highlighted) : 0;
        assert_tubes_change_no_pixel(set, TRIED[i]);
    }
    apply(set, "default");
    set->style.mu = 0.1;
    set_look(set, view_of_box(PROJECTION_LINEAR, (Box){37.5, 27.5, 37.502, 27.52}, 48, 48));
    assert_tubes_change_no_pixel(set, "a deep zoom");
    Set *map = set_of_arcs(LINES, PROJECTION_MERCATOR);
    assert_tubes_change_no_pixel(map, "across the antimeridian");
    set_destroy(map);
}

static void estimates_depend_on_no_rectangle_thread_memo_or_processor(void **state) {
    Set *set = arcs(state);
    uint64_t seed = 2;
    assert_parts_match(set, set->drawing.rect, &seed, "estimated");
    Cache *cache = cache_create((size_t)64 << 20, &set->error);
    Pool *pool = set->job.pool;
    Image first = set_draw(set);
    set->job.pool = NULL;
    set->drawing.memo = cache_memo(cache);
    free(draw_exactly(set).pixels);
    set->style.scale.vmax = 40;
    set->style.mu = 0.2;
    free(set_draw(set).pixels);
    apply(set, "default");
    assert_draws(set, first, "alone, after other pictures");
    set->drawing.memo = NULL;
    set->job.pool = pool;
    CpuLevel best = cpu_level();
    for (CpuLevel level = CPU_PLAIN; level < best; level++) {
        cpu_limit(level);
        assert_draws(set, first, cpu_name(level));
    }
    cpu_limit(best);
    free(first.pixels);
    cache_destroy(cache);
}

static void a_line_that_a_filter_leaves_alone_is_drawn(void **state) {
    Set *set = arcs(state);
    PointRange *ranges = support_alloc(LINES, sizeof *ranges);
    /* One line of the second arc stays whole. Most others keep a dot, so that many lines show. */
    for (uint32_t line = 0; line < LINES; line++) {
        ranges[line] =
            (PointRange){lines_start(&set->lines, line), lines_start(&set->lines, line + 1)};
        if (line % 3 == 1 && line != LINES / 3 * 3 - 2)
            ranges[line].end = ranges[line].first + (line > LINES / 10);
    }
    Scene *mask = mask_scene(set->scene, &set->lines, ranges, &set->job, &set->error);
    assert_ok(mask, set->error);
    set->drawing.scene = mask;
    assert_true(assert_near_exact(set, "masked"));
    assert_true(image_ink(set_draw_rect(set, (Rect){30, 150, 30, 30}), set->style.background) > 50);
    scene_destroy(mask);
    free(ranges);
}

static Histogram histogram_of_level(Set *set, Detail detail) {
    Histogram histogram;
    set->style.detail = detail;
    assert_ok(render_histogram(&set->drawing, &histogram, &set->job, &set->error), set->error);
    set->style.detail = DETAIL_AUTO;
    return histogram;
}

/* Frees `second`. */
static void assert_scales_agree(const Histogram *first, Histogram second, double tolerance) {
    double largest = histogram_largest(first) / histogram_largest(&second);
    double median = histogram_quantile(first, 0.5) / histogram_quantile(&second, 0.5);
    assert_that(fabs(largest - 1) < 0.05 && fabs(median - 1) < tolerance, "%f and %f", largest,
                median);
    free(second.bytes);
}

static void patches_give_a_level_nearly_its_true_scale_at_any_detail(void **state) {
    Set *set = arcs(state);
    set_look(set, view_of_zoom(PROJECTION_LINEAR, (Box){0, 0, 500, 500}, 4, 256));
    Histogram whole = histogram_of_level(set, DETAIL_EXACT);
    /* As many rounds as a million lines have. A line's turn is still in the share that they say. */
    Scene scene = *set->scene;
    set->drawing.scene = &scene;
    set->drawing.is_level = true;
    assert_false(sample_takes_patches(&set->drawing));
    assert_ok(scene.sample = rounds_of_sample(&scene, 1000000, &set->job, &set->error), set->error);
    assert_true(sample_takes_patches(&set->drawing));
    Histogram patched = histogram_of_level(set, DETAIL_EXACT);
    assert_true(patched.size != whole.size || memcmp(patched.bytes, whole.bytes, whole.size) != 0);
    assert_scales_agree(&patched, whole, 0.2);
    assert_scales_agree(&patched, histogram_of_level(set, DETAIL_AUTO), 0.02);
    set->drawing.is_level = false;
    free(patched.bytes);
    free(scene.sample);
}

/* Line i takes route i % period, as in a timetable. */
static void every_route_of_a_timetable_has_its_share_of_each_round(void **state) {
    const Scene *scene = arcs(state)->scene;
    static uint8_t is_early[LINES];
    for (uint32_t place = 0; place < scene->run_count; place++)
        is_early[scene->index.leaves[place / INDEX_LEAF].labels[place % INDEX_LEAF]] =
            scene->sample->of_run[place / INDEX_LEAF][place % INDEX_LEAF] == 0;
    double share = ldexp(1, -scene->sample->halvings);
    for (int period = 2; period <= 700; period++) {
        double squares = 0;
        for (int route = 0; route < period; route++) {
            int lines = 0, early = 0;
            for (int line = route; line < LINES; line += period, lines++)
                early += is_early[line];
            squares += pow(early - share * lines, 2) / (lines * share * (1 - share));
        }
        /* Chi-squared, within six deviations of its mean. */
        assert_that(squares < period + 6 * sqrt(2 * period), "period %d: %f", period, squares);
    }
}

typedef struct {
    const Scene *scene;
    int reads;
    bool spoils;
} Keeper;

static bool read_kept(void *context, int number, SceneArray array) {
    Keeper *keeper = context;
    SceneArray kept = scene_array(keeper->scene, number);
    assert_int_equal(array.size, kept.size);
    memcpy(array.data, kept.data, kept.size);
    if (keeper->spoils && number == 0)
        ((IndexLeaf *)array.data)[3].ids[7] = keeper->scene->run_count;
    keeper->reads++;
    return true;
}

static void a_stored_index_draws_the_same_and_a_malformed_one_is_made_again(void **state) {
    Set *set = arcs(state);
    Image expected = set_draw(set);
    for (int spoils = 0; spoils < 2; spoils++) {
        Keeper keeper = {set->scene, 0, spoils};
        Scene *scene = scene_restore(&set->lines, PROJECTION_LINEAR,
                                     &(SceneSource){read_kept, &keeper}, &set->job, &set->error);
        assert_ok(scene, set->error);
        assert_int_equal(keeper.reads, SCENE_ARRAYS);
        assert_memory_equal(scene->index.leaves, set->scene->index.leaves,
                            scene_array(scene, 0).size);
        assert_memory_equal(&scene->grid_step, &set->scene->grid_step, sizeof(Point));
        set->drawing.scene = scene;
        assert_draws(set, expected, "restored");
        scene_destroy(scene);
    }
    free(expected.pixels);
}

static void runs_are_projected_as_views_are(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 2000; trial++) {
        double x[RUN_POINTS] = {0}, y[RUN_POINTS];
        bool is_map = trial % 2;
        for (int i = 0; i < RUN_POINTS; i++)
            y[i] = is_map ? random_between(&seed, -90, 90)
                          : exp2(random_between(&seed, -1070, 1023) / (trial % 4 ? 1 : 500));
        Scene scene = {.projection = is_map ? PROJECTION_MERCATOR : PROJECTION_LOG_Y,
                       .point_count = RUN_POINTS,
                       .x = x,
                       .y = y,
                       .runs = &(Run){.count = RUN_SEGMENTS}};
        RunPoints points;
        geometry_kernels()->load(&scene, 0, &points);
        for (int i = 0; i < RUN_POINTS; i++) {
            double expected = view_project_y(scene.projection, y[i]);
            assert_that(fabs(points.y[i] - expected) <= 1e-13 * fmax(fabs(expected), 1),
                        "%.17g: %.17g", y[i], points.y[i] - expected);
        }
    }
}

int sampling_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(estimates_are_near_the_exact_pictures),
        cmocka_unit_test(few_lines_and_equalised_scales_are_drawn_exactly),
        cmocka_unit_test(tubes_change_no_pixel),
        cmocka_unit_test(estimates_depend_on_no_rectangle_thread_memo_or_processor),
        cmocka_unit_test(a_line_that_a_filter_leaves_alone_is_drawn),
        cmocka_unit_test(patches_give_a_level_nearly_its_true_scale_at_any_detail),
        cmocka_unit_test(every_route_of_a_timetable_has_its_share_of_each_round),
        cmocka_unit_test(a_stored_index_draws_the_same_and_a_malformed_one_is_made_again),
        cmocka_unit_test(runs_are_projected_as_views_are),
    };
    return cmocka_run_group_tests_name("sampling", tests, make_arcs, destroy_arcs);
}
