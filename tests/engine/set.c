#include "tests/engine/set.h"

#include "engine/base/random.h"
#include "engine/colour/lab.h"

#include <stdlib.h>
#include <string.h>

View pixel_view(int width, int height) {
    return view_of_box(PROJECTION_LINEAR, (Box){0, 0, width, height}, width, height);
}

void set_look(Set *set, View view) {
    set->drawing.view = view;
    bool small = view.width <= RENDER_MAX_SIZE;
    set->drawing.rect = (Rect){0, 0, small ? (int)view.width : 256, small ? (int)view.height : 256};
}

static void make_scene(Set *set) {
    scene_destroy(set->scene);
    set->scene = scene_create(&set->lines, set->drawing.view.projection, &set->job, &set->error);
    assert_ok(set->scene, set->error);
    set->drawing.scene = set->scene;
}

Set *set_of_points(const Point *points, size_t count, View view) {
    Set *set = support_alloc(1, sizeof *set);
    Lines *lines = &set->lines;
    lines->first_part = support_alloc(count + 1, sizeof(uint32_t));
    lines->first_point = support_alloc(count + 1, sizeof(uint32_t));
    lines->x = support_alloc(count, sizeof(double));
    lines->y = support_alloc(count, sizeof(double));
    for (const Point *point = points; point < points + count; point++) {
        if (!isnan(point->x)) {
            lines->x[lines->point_count] = point->x;
            lines->y[lines->point_count++] = point->y;
            continue;
        }
        lines->first_point[++lines->part_count] = lines->point_count;
        if (isnan(point->y))
            lines->first_part[++lines->count] = lines->part_count;
    }
    set->job.pool = pool_create(2, &set->error);
    set->ranking = ranking_create(lines->count);
    assert_that(set->job.pool && set->ranking, "out of memory");
    for (uint32_t line = 0; line < lines->count; line++)
        set->ranking->rank[line] = set->ranking->line[line] = line;
    render_default_style(&set->style);
    set->drawing = (Drawing){.ranking = set->ranking, .style = &set->style};
    set_look(set, view);
    make_scene(set);
    return set;
}

enum { MAX_STEPS = 60 };

static Point *walk(uint64_t *seed, int width, int height, Point *next) {
    Point at = {random_between(seed, -20, width + 20), random_between(seed, -20, height + 20)};
    double heading = random_between(seed, 0, 2 * M_PI), pace = exp(random_between(seed, -2, 3.7));
    *next++ = at;
    for (uint32_t step = random_below(seed, MAX_STEPS); step > 0; step--) {
        uint32_t event = random_below(seed, 40);
        heading += random_normal(seed) * (event == 0 ? 3 : 0.3);
        if (event != 1)
            at = (Point){at.x + pace * cos(heading), at.y + pace * sin(heading)};
        if (event == 2)
            *next++ = (Point)END_PART;
        *next++ = at;
    }
    *next++ = (Point)END_LINE;
    return next;
}

Set *set_of_walks(uint64_t seed, uint32_t lines, int width, int height) {
    Point *points = support_alloc((size_t)lines * 2 * (MAX_STEPS + 1), sizeof *points),
          *next = points;
    for (uint32_t line = 0; line < lines; line++)
        next = walk(&seed, width, height, next);
    Set *set = set_of_points(points, (size_t)(next - points), pixel_view(width, height));
    free(points);
    random_shuffle(&seed, set->ranking->line, lines, lines);
    for (uint32_t rank = 0; rank < lines; rank++)
        set->ranking->rank[set->ranking->line[rank]] = rank;
    return set;
}

void set_reverse(Set *set) {
    Lines *lines = &set->lines;
    for (uint32_t part = 0; part < lines->part_count; part++)
        for (uint32_t a = lines->first_point[part], b = lines->first_point[part + 1] - 1; a < b;
             a++, b--) {
            Point first = {lines->x[a], lines->y[a]};
            lines->x[a] = lines->x[b];
            lines->y[a] = lines->y[b];
            lines->x[b] = first.x;
            lines->y[b] = first.y;
        }
    make_scene(set);
}

void set_deal_clusters(Set *set, int count) {
    clusters_destroy(set->clusters);
    set->drawing.clusters = set->clusters = clusters_create(set->lines.count);
    assert_that(set->clusters, "out of memory");
    set->clusters->count = count;
    for (uint32_t line = 0; line < set->lines.count; line++)
        set->clusters->of_line[line] = (uint8_t)(line % count);
    for (int cluster = 0; cluster < count; cluster++)
        set->style.cluster_hue[cluster] = 20 + 360.0 * cluster / count;
}

void set_destroy(Set *set) {
    free(set->lines.first_part);
    free(set->lines.first_point);
    free(set->lines.x);
    free(set->lines.y);
    scene_destroy(set->scene);
    ranking_destroy(set->ranking);
    clusters_destroy(set->clusters);
    pool_destroy(set->job.pool);
    free(set);
}

Image set_draw_rect(Set *set, Rect rect) {
    Drawing drawing = set->drawing;
    drawing.rect = rect;
    Image image = {rect.width, rect.height,
                   support_alloc((size_t)rect.width * rect.height, sizeof(Rgba))};
    assert_ok(render_image(&drawing, image.pixels, &set->job, &set->error), set->error);
    return image;
}

Image set_draw(Set *set) {
    return set_draw_rect(set, set->drawing.rect);
}

double set_density(Set *set, int64_t x, int64_t y) {
    Pick pick;
    assert_ok(render_pick(&set->drawing, x, y, &pick, &set->job, &set->error), set->error);
    free(pick.lines);
    return pick.density;
}

Image image_cut(Image image, Rect rect) {
    Image part = {rect.width, rect.height,
                  support_alloc((size_t)rect.width * rect.height, sizeof(Rgba))};
    for (int y = 0; y < rect.height; y++)
        memcpy(part.pixels + y * rect.width, image.pixels + (rect.y + y) * image.width + rect.x,
               rect.width * sizeof(Rgba));
    return part;
}

Lab lab_of(Rgba colour) {
    return lab_from_rgb((Rgb){colour.r / 255.0, colour.g / 255.0, colour.b / 255.0});
}

static bool same(Rgba a, Rgba b) {
    return memcmp(&a, &b, sizeof a) == 0;
}

size_t image_differences(Image first, Image second) {
    assert_that(first.width == second.width && first.height == second.height, "sizes differ");
    size_t count = 0;
    for (size_t i = 0; i < (size_t)first.width * first.height; i++)
        count += !same(first.pixels[i], second.pixels[i]);
    free(second.pixels);
    return count;
}

double image_distance(Image first, Image second, Rgba background) {
    assert_that(first.width == second.width && first.height == second.height, "sizes differ");
    double total = 0, count = 0;
    for (size_t i = 0; i < (size_t)first.width * first.height; i++) {
        count += !same(first.pixels[i], background) || !same(second.pixels[i], background);
        if (!same(first.pixels[i], second.pixels[i]))
            total += lab_ciede2000(lab_of(first.pixels[i]), lab_of(second.pixels[i]));
    }
    free(second.pixels);
    assert_that(count > 0, "both pictures are empty");
    return total / count;
}

size_t image_ink(Image image, Rgba background) {
    size_t count = 0;
    for (size_t i = 0; i < (size_t)image.width * image.height; i++)
        count += !same(image.pixels[i], background);
    free(image.pixels);
    return count;
}

void assert_parts_match(Set *set, Rect whole, uint64_t *seed, const char *name) {
    Image image = set_draw_rect(set, whole);
    for (int trial = 0; trial < 3; trial++) {
        Rect rect = {.width = 1 + (int)(support_random(seed) * 190),
                     .height = 1 + (int)(support_random(seed) * 190)};
        rect.x = (int)(support_random(seed) * (whole.width - rect.width));
        rect.y = (int)(support_random(seed) * (whole.height - rect.height));
        Image part =
            set_draw_rect(set, (Rect){whole.x + rect.x, whole.y + rect.y, rect.width, rect.height});
        assert_that(image_differences(part, image_cut(image, rect)) == 0, "%s: a part differs",
                    name);
        free(part.pixels);
    }
    assert_true(image_ink(image, set->style.background) > 100);
}

void assert_draws(Set *set, Image expected, const char *what) {
    size_t count = image_differences(expected, set_draw(set));
    assert_that(count == 0, "%s: %zu pixels differ", what, count);
}
