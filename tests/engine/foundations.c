/* The parts under the stages: errors, the pool, the index, selection and PNG. */
#include "engine/base/cpu.h"
#include "engine/geometry/query.h"
#include "engine/normals/selection.h"
#include "server/png/encode.h"
#include "tests/engine/set.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void messages_are_always_utf8(void **state) {
    (void)state;
    Error error;
    assert_false(
        error_set(&error, ERROR_PARAMETER, "%s", "\xce\xbc \xff \xc0\x80 \xed\xa0\x80 \xe2\x82"));
    assert_string_equal(error.message, "\xce\xbc ? ?? ??? ??");
}

typedef struct {
    atomic_int runs[500], busy[4], clashes;
    size_t failing;
    int pause;
} Counts;

static bool count_task(void *argument, size_t index, int slot) {
    Counts *tasks = argument;
    tasks->clashes += tasks->busy[slot]++;
    tasks->runs[index]++;
    usleep(tasks->pause);
    tasks->busy[slot]--;
    return index != tasks->failing;
}

static bool always(void *context) {
    (void)context;
    return true;
}

static void the_pool_runs_each_task_once_and_stops_when_told(void **state) {
    (void)state;
    Error error;
    Job job = {.pool = pool_create(4, &error)};
    Counts all = {.failing = SIZE_MAX}, failing = {.failing = 3, .pause = 2000};
    Counts dropped = {.failing = SIZE_MAX, .pause = 2000};
    assert_true(job_run(&job, "test", COUNT(all.runs), count_task, &all, &error));
    for (size_t i = 0; i < COUNT(all.runs); i++)
        assert_int_equal(all.runs[i], 1);
    assert_int_equal(all.clashes, 0);
    assert_false(job_run(&job, "test", COUNT(all.runs), count_task, &failing, &error));
    assert_int_equal(error.kind, ERROR_MEMORY);
    pool_destroy(job.pool);
    job = (Job){.cancelled = always};
    assert_false(job_run(&job, "test", COUNT(all.runs), count_task, &dropped, &error));
    assert_int_equal(error.kind, ERROR_CANCELLED);
    assert_int_equal(dropped.runs[1], 0);
}

static IndexBox random_box(uint64_t *seed, float size) {
    float x = (float)support_random(seed), y = (float)support_random(seed);
    return (IndexBox){x, y, x + size * (float)support_random(seed),
                      y + size * (float)support_random(seed)};
}

static bool overlap(IndexBox a, IndexBox b) {
    return a.x0 <= b.x1 && a.x1 >= b.x0 && a.y0 <= b.y1 && a.y1 >= b.y0;
}

static void assert_finds_overlaps(const Index *index, const IndexItem *items, uint32_t count,
                                  IndexBox query) {
    uint8_t *found = support_alloc(count, 1);
    IndexWalk walk;
    uint32_t ids[40], labels[40];
    index_start(&walk, index, query);
    for (size_t size; (size = query_next_boxes(&walk, ids, labels, COUNT(ids)));)
        while (size--)
            found[ids[size]] += labels[size] == ~ids[size];
    /* The boxes lie within 1.1 of the origin, and no leaf's cell is wider than their share of that.
     */
    float cell = 1.1F / (INDEX_LEAF_CELLS - 1);
    IndexBox near = {query.x0 - cell, query.y0 - cell, query.x1 + cell, query.y1 + cell};
    for (uint32_t i = 0; i < count; i++)
        assert_in_range(found[i], overlap(items[i].box, query), overlap(items[i].box, near));
    free(found);
}

static void the_index_finds_the_overlapping_boxes_and_none_beyond_a_cell(void **state) {
    (void)state;
    const uint32_t sizes[] = {0, 1, 32, 33, 512, 513, 9000};
    uint64_t seed = 60;
    CpuLevel best = cpu_level();
    for (size_t s = 0; s < COUNT(sizes); s++) {
        IndexItem *items = support_alloc(sizes[s], sizeof *items);
        for (uint32_t i = 0; i < sizes[s]; i++)
            items[i] = (IndexItem){random_box(&seed, 0.1F), i, ~i};
        Index index;
        assert_true(index_allocate(&index, sizes[s]));
        for (uint32_t leaf = 0; leaf < index.leaf_count; leaf++)
            index_fill_leaf(&index, leaf, items + (size_t)leaf * INDEX_LEAF);
        index_finish(&index);
        for (int trial = 0; trial < 30; trial++) {
            cpu_limit((CpuLevel)(trial % (best + 1)));
            assert_finds_overlaps(&index, items, sizes[s], random_box(&seed, 0.5F));
        }
        cpu_limit(best);
        index_clear(&index);
        free(items);
    }
}

static void priorities_follow_the_distance_from_the_focus(void **state) {
    (void)state;
    for (int count = 1; count <= 24; count++)
        for (int step = 0; step <= 40; step++) {
            double mu = step / 40.0, centre = mu * (count - 1);
            Focus focus = focus_of(mu, (uint32_t)count);
            for (int rank = 0; rank < count; rank++) {
                int nearer = 0, tied_first = 0;
                for (int other = 0; other < count; other++) {
                    nearer += fabs(other - centre) < fabs(rank - centre);
                    tied_first += other < rank && fabs(other - centre) == fabs(rank - centre);
                }
                assert_int_equal(focus_priority(&focus, rank), nearer + tied_first);
                assert_int_equal(focus_tie_start(&focus, nearer + tied_first), nearer);
            }
        }
}

static void assert_round_trip(Image image, bool alpha, Job *job) {
    Bytes png, alone;
    Error error;
    assert_ok(png_of_image(image.pixels, image.width, image.height, alpha, &png, job, &error),
              error);
    assert_int_equal(image_differences(image, support_decode_png(png.data, png.size)), 0);
    CpuLevel best = cpu_level();
    cpu_limit(CPU_PLAIN);
    assert_ok(
        png_of_image(image.pixels, image.width, image.height, alpha, &alone, &(Job){0}, &error),
        error);
    cpu_limit(best);
    assert_int_equal(png.size, alone.size);
    assert_memory_equal(png.data, alone.data, png.size);
    bytes_clear(&png);
    bytes_clear(&alone);
}

static void png_keeps_every_pixel_in_the_same_bytes(void **state) {
    (void)state;
    const int sizes[][2] = {{1, 1}, {8, 32}, {9, 33}, {17, 64}, {257, 70}, {8192, 33}, {1, 300}};
    uint64_t seed = 61;
    Error error;
    Job job = {.pool = pool_create(3, &error)};
    for (size_t trial = 0; trial < COUNT(sizes) * 6; trial++) {
        Image image = {sizes[trial / 6][0], sizes[trial / 6][1], NULL};
        size_t count = (size_t)image.width * image.height;
        image.pixels = support_alloc(count, sizeof(Rgba));
        bool alpha = trial % 2;
        const double changes[] = {0, 0.05, 1}; /* flat, runs, noise */
        uint32_t word = 0x11223344;
        for (size_t i = 0; i < count; i++) {
            if (support_random(&seed) < changes[trial % 3])
                word = (uint32_t)(support_random(&seed) * 0x1p32);
            memcpy(&image.pixels[i], &word, sizeof word);
            image.pixels[i].a = alpha ? image.pixels[i].a : 255;
        }
        assert_round_trip(image, alpha, &job);
        free(image.pixels);
    }
    pool_destroy(job.pool);
}

static void a_drawing_encodes_to_its_own_pixels(void **state) {
    (void)state;
    Set *set = set_of_walks(62, 100, 333, 270);
    for (int zoom = 0; zoom < 4; zoom++) {
        set->style.background.a = zoom % 2 ? 0 : 255;
        if (zoom == 2)
            set_look(set, view_of_box(PROJECTION_LINEAR, (Box){9000, 0, 9001, 1}, 256, 256));
        Bytes png;
        assert_ok(png_of_drawing(&set->drawing, &png, &set->job, &set->error), set->error);
        Image image = set_draw(set);
        assert_int_equal(image_differences(image, support_decode_png(png.data, png.size)), 0);
        free(image.pixels);
        bytes_clear(&png);
    }
    set_destroy(set);
}

int foundation_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_are_always_utf8),
        cmocka_unit_test(the_pool_runs_each_task_once_and_stops_when_told),
        cmocka_unit_test(the_index_finds_the_overlapping_boxes_and_none_beyond_a_cell),
        cmocka_unit_test(priorities_follow_the_distance_from_the_focus),
        cmocka_unit_test(png_keeps_every_pixel_in_the_same_bytes),
        cmocka_unit_test(a_drawing_encodes_to_its_own_pixels),
    };
    return cmocka_run_group_tests_name("foundations", tests, NULL, NULL);
}
