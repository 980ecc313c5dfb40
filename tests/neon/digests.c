/* Prints the level of kernels in force, and then a digest of each of many results of the engine.
 * Between them they call every kernel. tests/neon/run compares the lines of two levels. */
#include "engine/anomaly/anomaly.h"
#include "engine/base/cpu.h"
#include "engine/base/random.h"
#include "engine/clusters/clusters.h"
#include "engine/geometry/mask.h"
#include "engine/geometry/rounds.h"
#include "engine/outlierness/outlierness.h"
#include "engine/outlierness/similar.h"
#include "engine/render/render.h"
#include "server/sample/shapes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Sides that no vector divides. */
enum { WIDTH = 251, HEIGHT = 197, MOST_POINTS = 60, TILE = 256, DOT_EVERY = 37 };

typedef struct {
    const char *name;
    Shape *shape;
    Box box;
    Projection projection;
    uint32_t lines, points;
    int radius;
} Sample;

static const Sample SAMPLES[] = {
    {"tracks", sample_lane, {-75, -5, 5, 52}, PROJECTION_MERCATOR, 1500, MOST_POINTS, 5},
    {"series", sample_season, {0, -30, 1, 35}, PROJECTION_LINEAR, 800, 52, 9},
    {"logarithmic", sample_season, {0.1, 2, 0.9, 40}, PROJECTION_LOG_Y, 600, 30, 2},
    {"many", sample_lane, {-85, -15, 20, 60}, PROJECTION_MERCATOR, ROUNDS_FEW_LINES + 4000, 20, 5},
};

/* What differs from the default style. A zero leaves that as it is. */
typedef struct {
    const char *name;
    int kernel, smooth;
    Weight weight;
    Detail detail;
    Shading shading;
    bool clustered, masked;
    Scale scale;
    Light light;
} Look;

static const Look LOOKS[] = {
    {.name = "default"},
    {"exact, thin", .kernel = 1, .detail = DETAIL_EXACT, .scale = {SCALE_LOG, 1, 0}},
    {"wide, smooth", .kernel = 9, .smooth = 3, .light = {LIGHT_UPPER, 0, 0, 0}},
    {"cde, equalised", .weight = WEIGHT_CDE, .scale = {SCALE_EQ_HIST, 1, 0}},
    {"column, plain", .weight = WEIGHT_COLUMN, .shading = SHADING_NONE},
    {"lambert", .shading = SHADING_RGB, .light = {LIGHT_MANUAL, 315, 60, 0}},
    {"sector", .shading = SHADING_RGB_SCALED, .light = {LIGHT_MANUAL, 100, 30, 25}},
    {"clusters", .kernel = 5, .clustered = true},
    {"masked", .masked = true},
};

static const Sample *sample;
static Job job;
static Error error;

static void require(bool ok) {
    if (ok)
        return;
    fprintf(stderr, "digests: %s\n", error.message);
    exit(1);
}

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

/* By FNV-1a. */
static void print_digest(const char *what, const char *how, const void *bytes, size_t size) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3;
    printf("%s %s (%s): %016llx\n", sample->name, what, how, (unsigned long long)hash);
}

/* Some are a single point, which has no direction. */
static Lines make_lines(void) {
    size_t room = (size_t)sample->lines * sample->points;
    Lines lines = {.count = sample->lines,
                   .part_count = sample->lines,
                   .first_part = allocate(sample->lines + 1, sizeof(uint32_t)),
                   .first_point = allocate(sample->lines + 1, sizeof(uint32_t)),
                   .x = allocate(room, sizeof(double)),
                   .y = allocate(room, sizeof(double))};
    uint64_t random = 1;
    for (uint32_t line = 0; line < lines.count; line++) {
        Point points[MOST_POINTS];
        sample->shape(line, &random, points, sample->points);
        for (uint32_t i = 0; i < ((line + 1) % DOT_EVERY ? sample->points : 1); i++) {
            bool is_log = sample->projection == PROJECTION_LOG_Y;
            lines.x[lines.point_count] = points[i].x;
            lines.y[lines.point_count++] = is_log ? 1 + fabs(points[i].y) : points[i].y;
        }
        lines.first_part[line + 1] = line + 1;
        lines.first_point[line + 1] = lines.point_count;
    }
    return lines;
}

static void score_anomalies(const Lines *lines) {
    uint32_t *hashes = allocate(lines->count, sizeof *hashes);
    uint64_t random = 2;
    for (uint32_t line = 0; line < lines->count; line++)
        hashes[line] = (uint32_t)random_next(&random);
    AnomalyInput input = {lines, sample->shape == sample_season, sample->projection, hashes};
    Anomalies *anomalies = anomalies_find(&input, &job, &error);
    require(anomalies);
    print_digest("anomalies", "findings", anomalies, anomalies_bytes(lines->count));
    free(anomalies);
    free(hashes);
}

static Ranking *rank(const Scene *scene, const RankingGrid *grid) {
    Ranking *ranking = outlierness_rank(scene, grid, &job, &error);
    require(ranking);
    size_t count = ranking->count;
    print_digest("ranking", "scores", ranking->outlierness, count * sizeof(double));
    print_digest("ranking", "neighbors", ranking->neighbors, count * sizeof(uint32_t));
    print_digest("ranking", "ranks", ranking->rank, count * sizeof(uint32_t));
    return ranking;
}

static void find_similar(const Scene *scene, const RankingGrid *grid) {
    uint8_t *listed = memset(allocate(sample->lines, 1), 1, sample->lines);
    SimilarLines found;
    require(similar_find(scene, grid, 0, listed, 5, &found, &job, &error));
    printf("%s similar: %u", sample->name, found.total);
    for (uint32_t i = 0; i < found.count; i++)
        printf(" %u=%a", found.matches[i].line, found.matches[i].similarity);
    puts("");
    free(found.matches);
    free(listed);
}

static Clusters *cluster(const Scene *scene, const View *view) {
    ClusterTree tree;
    require(clusters_grow_tree(scene, view, &tree, &job, &error));
    Clusters *clusters = clusters_cut(scene, view, &tree, 4, &job, &error);
    require(clusters);
    print_digest("clusters", "of lines", clusters->of_line, clusters->line_count);
    free(tree.bytes);
    return clusters;
}

/* The first half of every third line. */
static Scene *mask(const Scene *scene, const Lines *lines) {
    PointRange *ranges = allocate(lines->count, sizeof *ranges);
    for (uint32_t line = 0; line < lines->count; line += 3)
        ranges[line] = (PointRange){lines_start(lines, line),
                                    lines_start(lines, line) + lines_size(lines, line) / 2};
    Scene *masked = mask_scene(scene, lines, ranges, &job, &error);
    require(masked);
    free(ranges);
    return masked;
}

static void draw(const Drawing *drawing, const char *what, const char *how) {
    size_t count = (size_t)drawing->rect.width * drawing->rect.height, differing = 0;
    Rgba *pixels = allocate(count, sizeof *pixels);
    require(render_image(drawing, pixels, &job, &error));
    for (size_t i = 1; i < count; i++)
        differing += memcmp(&pixels[i], pixels, sizeof *pixels) != 0;
    require(differing || error_set(&error, ERROR_PARAMETER, "%s (%s) is blank.", what, how));
    print_digest(what, how, pixels, count * sizeof *pixels);
    free(pixels);
}

static void draw_look(Drawing drawing, const Look *look, const Scene *masked) {
    static const uint32_t HIGHLIGHTED[] = {0, 3};
    Style style = *drawing.style;
    style.kernel = look->kernel ? look->kernel : style.kernel;
    style.smooth = look->smooth;
    style.weight = look->weight;
    style.detail = look->detail;
    style.shading = look->shading;
    style.scale = look->scale.kind ? look->scale : style.scale;
    style.light = look->light.kind ? look->light : style.light;
    memcpy(style.cluster_hue, drawing.clusters->hue, sizeof style.cluster_hue);
    drawing.style = &style;
    drawing.clusters = look->clustered ? drawing.clusters : NULL;
    if (look->masked) {
        style.highlight = HIGHLIGHTED;
        style.highlight_count = COUNT(HIGHLIGHTED);
        drawing.context = drawing.scene;
        drawing.scene = drawing.flagged = masked;
    }
    draw(&drawing, "picture", look->name);
}

/* The tile around a point of the first line. At the deepest zoom, runs are not packed and segments
 * are cut into pieces. */
static void draw_tiles(Drawing drawing, const Lines *lines) {
    static const struct {
        const char *name;
        int zoom;
    } LEVELS[] = {{"zoom 3", 3}, {"zoom 14", 14}, {"zoom 20", 20}};
    Style style = *drawing.style;
    style.scale = (Scale){SCALE_POWER, 0.5, 10};
    drawing.style = &style;
    for (size_t i = 0; i < COUNT(LEVELS); i++) {
        drawing.view = view_of_zoom(sample->projection, sample->box, LEVELS[i].zoom, TILE);
        Point at = view_to_pixel(&drawing.view, (Point){lines->x[9], lines->y[9]});
        drawing.rect = (Rect){(int64_t)at.x / TILE * TILE, (int64_t)at.y / TILE * TILE, TILE, TILE};
        style.weight = WEIGHT_COUNT;
        draw(&drawing, "tile", LEVELS[i].name);
        style.weight = WEIGHT_COLUMN;
        if (sample->shape == sample_season)
            draw(&drawing, "tile by columns", LEVELS[i].name);
    }
}

static void survey(Drawing drawing) {
    double delta_e;
    require(render_distortion(&drawing, &delta_e, &job, &error));
    printf("%s distortion: %a\n", sample->name, delta_e);
    Histogram histogram;
    drawing.view = view_of_zoom(sample->projection, sample->box, 1, TILE);
    require(render_histogram(&drawing, &histogram, &job, &error));
    print_digest("histogram", "zoom 1", histogram.bytes, histogram.size);
    free(histogram.bytes);
}

static bool keep_band(void *pixels, int top, int rows, const Rgba *band, size_t stride, int slot) {
    (void)slot;
    for (int row = 0; row < rows; row++)
        memcpy((Rgba *)pixels + (size_t)(top + row) * WIDTH, band + row * stride,
               WIDTH * sizeof *band);
    return true;
}

static void draw_indexed(const Drawing *drawing) {
    static Rgba indexes[WIDTH * HEIGHT];
    ColourList colours;
    require(render_draw_indexed(drawing, &(Sink){keep_band, indexes}, &colours, &job, &error));
    print_digest("picture", "indexed", indexes, sizeof indexes);
}

static void try_sample(void) {
    Lines lines = make_lines();
    /* Emulation is slow, so many lines get only the work that takes another path for them. */
    bool are_few = lines.count <= ROUNDS_FEW_LINES;
    if (are_few)
        score_anomalies(&lines);
    Scene *scene = scene_create(&lines, sample->projection, &job, &error);
    require(scene);
    RankingGrid grid = {view_of_box(sample->projection, sample->box, WIDTH, HEIGHT),
                        sample->radius};
    Ranking *ranking = rank(scene, &grid);
    find_similar(scene, &grid);
    Clusters *clusters = cluster(scene, &grid.view);
    Scene *masked = mask(scene, &lines);
    Style style;
    render_default_style(&style);
    Drawing drawing = {scene, ranking, NULL, &style, grid.view, .rect = {0, 0, WIDTH, HEIGHT}};
    draw_tiles(drawing, &lines);
    survey(drawing);
    draw_indexed(&drawing);
    drawing.clusters = clusters;
    for (size_t i = 0; i < COUNT(LOOKS); i++)
        if (are_few || !LOOKS[i].light.kind)
            draw_look(drawing, &LOOKS[i], masked);
    scene_destroy(masked);
    clusters_destroy(clusters);
    ranking_destroy(ranking);
    scene_destroy(scene);
    lines_clear(&lines);
}

int main(void) {
    puts(cpu_name(cpu_level()));
    for (sample = SAMPLES; sample < SAMPLES + COUNT(SAMPLES); sample++)
        try_sample();
    return 0;
}
