/* What must hold for any lines, tried on seeded random ones. */
#include "engine/base/cpu.h"
#include "server/cache/cache.h"
#include "tests/engine/variants.h"

#include <stdlib.h>
#include <string.h>

static void every_instruction_set_gives_the_plain_kernels_pixels(void **state) {
    (void)state;
    CpuLevel best = cpu_level();
    if (best == CPU_PLAIN)
        support_skip(cpu_name(CPU_PLAIN + 1));
    Set *set = set_of_walks(3, 300, 301, 143);
    const uint32_t highlighted[] = {4, 17, 250};
    const char *name;
    for (int i = 0; (name = variant_apply(set, i)); i++) {
        set->style.highlight = highlighted;
        set->style.highlight_count = COUNT(highlighted);
        cpu_limit(CPU_PLAIN);
        Image plain = set_draw(set);
        for (CpuLevel level = CPU_PLAIN + 1; level <= best; level++) {
            assert_int_equal(cpu_limit(level), level);
            assert_draws(set, plain, name);
        }
        free(plain.pixels);
    }
    set_destroy(set);
}

static void thread_count_changes_no_pixel(void **state) {
    (void)state;
    Set *set = set_of_walks(4, 400, 400, 300);
    const char *name;
    for (int i = 0; (name = variant_apply(set, i)); i++) {
        pool_destroy(set->job.pool);
        set->job.pool = NULL;
        Image alone = set_draw(set);
        set->job.pool = pool_create(2 + i % 6, &set->error);
        assert_draws(set, alone, name);
        free(alone.pixels);
    }
    set_destroy(set);
}

static void kept_layers_change_no_pixel(void **state) {
    (void)state;
    for (uint32_t lines = 100; lines <= 101; lines++) {
        Set *set = set_of_walks(5, lines, 150, 140);
        Cache *cache = cache_create((size_t)64 << 20, &set->error);
        const char *name;
        for (int i = 0; (name = variant_apply(set, i)); i++)
            for (int more = 0; more < 3; more++) {
                set->style.sigma = fmin(set->style.sigma + more / 100.0, 1);
                set->drawing.memo = NULL;
                Image fresh = set_draw(set);
                set->drawing.memo = cache_memo(cache);
                assert_draws(set, fresh, name);
                free(fresh.pixels);
            }
        CacheStats stats = cache_stats(cache);
        for (int kind = 0; kind < stats.kind_count; kind++)
            assert_true(stats.kinds[kind].hits > stats.kinds[kind].misses);
        cache_destroy(cache);
        set_destroy(set);
    }
}

static void any_rectangle_equals_that_part_of_the_whole(void **state) {
    (void)state;
    uint64_t seed = 6;
    Set *set = set_of_walks(seed, 300, 300, 280);
    const char *name;
    for (int i = 0; (name = variant_apply(set, i)); i++)
        assert_parts_match(set, set->drawing.rect, &seed, name);
    set_destroy(set);
}

static void rectangles_agree_at_every_zoom(void **state) {
    (void)state;
    uint64_t seed = 7;
    Set *set = set_of_walks(seed, 300, 300, 280);
    set->style.scale = (Scale){SCALE_POWER, 0.5, 3};
    set->style.sigma = 1;
    for (int zoom = 2; zoom <= 24; zoom++) {
        set_look(set, view_of_zoom(PROJECTION_LINEAR, (Box){-2000, -2000, 2000, 2000}, zoom, 256));
        set->style.weight = (Weight)(zoom % 3);
        /* Around the middle of some line's first segment, which grows past any window. */
        const Lines *lines = &set->lines;
        uint32_t part = (uint32_t)zoom;
        while (lines->first_point[part + 1] - lines->first_point[part] < 2)
            part++;
        uint32_t i = lines->first_point[part];
        Point middle =
            view_to_pixel(&set->drawing.view, (Point){(lines->x[i] + lines->x[i + 1]) / 2,
                                                      (lines->y[i] + lines->y[i + 1]) / 2});
        assert_parts_match(set, (Rect){(int64_t)middle.x - 150, (int64_t)middle.y - 150, 300, 300},
                           &seed, "zoomed");
    }
    set_destroy(set);
}

static void a_picture_of_many_sheets_equals_its_parts(void **state) {
    (void)state;
    Set *set = set_of_walks(8, 40, 300, 50);
    set_look(set, view_of_box(PROJECTION_LINEAR, (Box){0, 0, 300, 50}, 8192, 1100));
    Image image = set_draw(set);
    Rect across_sheets = {1000, 900, 3000, 200};
    Image part = set_draw_rect(set, across_sheets);
    assert_int_equal(image_differences(part, image_cut(image, across_sheets)), 0);
    assert_true(image_ink(part, set->style.background) > 100);
    free(image.pixels);
    set_destroy(set);
}

static void reversing_lines_changes_no_density(void **state) {
    (void)state;
    for (uint64_t seed = 10; seed < 22; seed++) {
        Set *set = set_of_walks(seed, 200, 200, 160);
        set->style.shading = SHADING_NONE;
        set->style.kernel = 1;
        set->style.scale = (Scale){SCALE_POWER, 1, 20};
        set->style.weight = seed % 2 ? WEIGHT_COUNT : WEIGHT_COLUMN;
        Image forwards = set_draw(set);
        set_reverse(set);
        assert_draws(set, forwards, "reversed");
        assert_true(image_ink(forwards, set->style.background) > 1000);
        set_destroy(set);
    }
}

static void zero_phi_is_the_plain_plot(void **state) {
    (void)state;
    Set *set = set_of_walks(23, 150, 160, 140);
    const char *name;
    for (int i = 0; (name = variant_apply(set, i)); i++) {
        set->style.shading = SHADING_NONE;
        Image plain = set_draw(set);
        set->style.shading = SHADING_LAB;
        assert_true(image_differences(plain, set_draw(set)) > 1000);
        set->style.phi = 0;
        assert_draws(set, plain, name);
        set->style.phi = -0.01; /* through the whole of the shading, to no visible end */
        assert_draws(set, plain, name);
        free(plain.pixels);
    }
    set_destroy(set);
}

static void mu_has_no_effect_without_sigma(void **state) {
    (void)state;
    for (uint64_t seed = 30; seed < 36; seed++) {
        Set *set = set_of_walks(seed, 150, 160, 140);
        Image lit = set_draw(set);
        set->style.sigma = 0;
        Image first = set_draw(set);
        set->style.mu = support_random(&(uint64_t){seed}) / 2;
        assert_draws(set, first, "another mu");
        set->style.sigma = 0.5;
        assert_true(image_differences(lit, set_draw(set)) > 100);
        free(first.pixels);
        free(lit.pixels);
        set_destroy(set);
    }
}

int invariant_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_gives_the_plain_kernels_pixels),
        cmocka_unit_test(thread_count_changes_no_pixel),
        cmocka_unit_test(kept_layers_change_no_pixel),
        cmocka_unit_test(any_rectangle_equals_that_part_of_the_whole),
        cmocka_unit_test(rectangles_agree_at_every_zoom),
        cmocka_unit_test(a_picture_of_many_sheets_equals_its_parts),
        cmocka_unit_test(reversing_lines_changes_no_density),
        cmocka_unit_test(zero_phi_is_the_plain_plot),
        cmocka_unit_test(mu_has_no_effect_without_sigma),
    };
    return cmocka_run_group_tests_name("invariants", tests, NULL, NULL);
}
