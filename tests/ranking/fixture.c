#include "tests/ranking/fixture.h"

#include "server/sample/sample.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

Pool *fixture_pool;

static void *resize(void *memory, size_t count, size_t size) {
    void *resized = realloc(memory, count * size);
    assert_that(resized, "out of memory");
    return resized;
}

static void make_room(Fixture *fixture, size_t points) {
    Lines *lines = &fixture->content.lines;
    if (lines->point_count + points < fixture->room)
        return;
    fixture->room = 2 * (lines->point_count + points) + 1;
    lines->first_part = resize(lines->first_part, fixture->room, sizeof(uint32_t));
    lines->first_point = resize(lines->first_point, fixture->room, sizeof(uint32_t));
    lines->x = resize(lines->x, fixture->room, sizeof(double));
    lines->y = resize(lines->y, fixture->room, sizeof(double));
    lines->first_part[0] = lines->first_point[0] = 0;
}

Fixture fixture_plane(int width, int height, int radius) {
    Box box = {0, 0, width, height};
    Fixture fixture = {.grid = {view_of_box(PROJECTION_LINEAR, box, width, height), radius}};
    make_room(&fixture, 0);
    return fixture;
}

Fixture fixture_sample(const char *name, uint32_t lines, uint32_t points) {
    Fixture fixture = {0};
    Source source;
    Error error;
    assert_ok(
        sample_open(&(SampleOptions){name, lines, points, SAMPLE_DEFAULT_SEED}, &source, &error),
        error);
    assert_ok(read_content(&source, &(ReadOptions){0}, &fixture.content,
                           &(Job){.pool = fixture_pool}, &error),
              error);
    sample_close(&source);
    fixture.grid = summary_grid(&fixture.content.summary);
    return fixture;
}

Fixture fixture_corpus(const char *name, const ReadOptions *options) {
    char path[100];
    snprintf(path, sizeof path, "data/corpus/%s.csv.gz", name);
    Bytes file = support_read_file(support_shared_path(path));
    Fixture fixture = {0};
    Error error;
    assert_ok(read_bytes(file.data, file.size, options, &fixture.content,
                         &(Job){.pool = fixture_pool}, &error),
              error);
    bytes_clear(&file);
    fixture.grid = summary_grid(&fixture.content.summary);
    return fixture;
}

void fixture_clear(Fixture *fixture) {
    scene_destroy(fixture->scene);
    content_clear(&fixture->content);
}

/* Adds a part to the last line. */
static void add_part(Fixture *fixture, const Point *points, uint32_t count) {
    Lines *lines = &fixture->content.lines;
    make_room(fixture, count);
    for (uint32_t i = 0; i < count; i++) {
        lines->x[lines->point_count] = points[i].x;
        lines->y[lines->point_count++] = points[i].y;
    }
    lines->first_point[++lines->part_count] = lines->point_count;
    lines->first_part[lines->count] = lines->part_count;
}

uint32_t fixture_add(Fixture *fixture, const Point *points, uint32_t count) {
    uint32_t line = fixture->content.lines.count++;
    add_part(fixture, points, count);
    return line;
}

uint32_t fixture_add_segment(Fixture *fixture, double x0, double y0, double x1, double y1) {
    return fixture_add(fixture, (Point[]){{x0, y0}, {x1, y1}}, 2);
}

void fixture_scribble(Fixture *fixture, uint64_t seed, uint32_t count, Box box, double step) {
    enum { MOST = 12 };
    for (uint32_t line = 0; line < count; line++) {
        Point points[MOST];
        points[0].x = box.x0 + support_random(&seed) * (box.x1 - box.x0);
        points[0].y = box.y0 + support_random(&seed) * (box.y1 - box.y0);
        double heading = 2 * M_PI * support_random(&seed), wander = line % 5 ? 0.6 : 6;
        for (int i = 1; i < MOST; i++) {
            heading += wander * (support_random(&seed) - 0.5);
            points[i] = (Point){points[i - 1].x + step * cos(heading),
                                points[i - 1].y + step * sin(heading)};
        }
        uint32_t used = 1 + (uint32_t)(support_random(&seed) * MOST);
        fixture_add(fixture, points, used);
        if (line % 7 == 0 && used < MOST)
            add_part(fixture, points + used, MOST - used);
    }
}

const Scene *fixture_scene(Fixture *fixture) {
    Error error;
    if (!fixture->scene)
        assert_ok(fixture->scene =
                      scene_create(&fixture->content.lines, fixture->grid.view.projection,
                                   &(Job){.pool = fixture_pool}, &error),
                  error);
    return fixture->scene;
}

Ranking *fixture_rank(Fixture *fixture, Pool *pool) {
    Error error;
    Ranking *ranking =
        outlierness_rank(fixture_scene(fixture), &fixture->grid, &(Job){.pool = pool}, &error);
    assert_ok(ranking, error);
    for (uint32_t rank = 0; rank < ranking->count; rank++) {
        double score = ranking->outlierness[ranking->line[rank]];
        assert_int_equal(ranking->rank[ranking->line[rank]], rank);
        assert_true(score >= (rank ? ranking->outlierness[ranking->line[rank - 1]] : 0) &&
                    score <= 1);
        assert_true(ranking->neighbors[rank] < ranking->count);
    }
    return ranking;
}

Clusters *fixture_cluster(Fixture *fixture, int count, Pool *pool) {
    Job job = {.pool = pool};
    Error error;
    ClusterTree tree;
    assert_ok(clusters_grow_tree(fixture_scene(fixture), &fixture->grid.view, &tree, &job, &error),
              error);
    Clusters *clusters =
        clusters_cut(fixture->scene, &fixture->grid.view, &tree, count, &job, &error);
    assert_ok(clusters, error);
    free(tree.bytes);
    return clusters;
}

Accuracy fixture_accuracy(Fixture *fixture, uint32_t count) {
    Ranking *ranking = fixture_rank(fixture, fixture_pool);
    count = count < ranking->count ? count : ranking->count;
    uint32_t *subjects = accuracy_subjects(ranking->count, count);
    Literal *literal =
        literal_scores(&fixture->content.lines, &fixture->grid, subjects, count, fixture_pool);
    Accuracy accuracy = accuracy_of(ranking, literal, subjects, count);
    free(literal);
    free(subjects);
    ranking_destroy(ranking);
    return accuracy;
}
