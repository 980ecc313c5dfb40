/* Each vector kernel against its plain version, on random input. */
#include "engine/outlierness/kernels.h"
#include "engine/base/random.h"
#include "engine/simd/dispatch.h"
#include "tests/ranking/fixture.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 200, PATCHES = 64, MOST = 100 };

typedef void Check(const RankingKernels *plain, const RankingKernels *vector, uint64_t *random);

static void fill(void *memory, size_t size, uint64_t *random) {
    for (size_t i = 0; i < size; i += sizeof(uint64_t))
        memcpy((char *)memory + i, &(uint64_t){random_next(random)}, sizeof(uint64_t));
}

static void check_orient(const RankingKernels *plain, const RankingKernels *vector,
                         uint64_t *random) {
    float tx[MOST + MAX_LANES] = {0}, ty[MOST + MAX_LANES] = {0};
    uint32_t wanted[MOST], first[MOST + MAX_LANES], second[MOST + MAX_LANES];
    size_t count = 1 + random_below(random, MOST);
    for (size_t i = 0; i < count; i++) {
        uint32_t step = random_below(random, 2 * ORIENTATIONS),
                 moves = random_below(random, 50) > 0;
        double angle = (step + random_between(random, -0.49, 0.49)) * M_PI / ORIENTATIONS;
        tx[i] = (float)(moves * cos(angle));
        ty[i] = (float)(moves * sin(angle));
        wanted[i] = (moves ? step % ORIENTATIONS : ORIENTATION_NONE) << 24;
    }
    plain->orient(tx, ty, count, first);
    vector->orient(tx, ty, count, second);
    assert_memory_equal(first, wanted, count * sizeof *wanted);
    assert_memory_equal(second, wanted, count * sizeof *wanted);
}

static size_t scatter(PackedPixel *pixels, uint64_t *random) {
    size_t count = 1 + random_below(random, MOST);
    for (size_t i = 0; i < count; i++)
        pixels[i] = random_below(random, (ORIENTATIONS + 1) << 24);
    return count;
}

static void check_summarise(const RankingKernels *plain, const RankingKernels *vector,
                            uint64_t *random) {
    PackedPixel pixels[MOST];
    size_t count = scatter(pixels, random);
    PixelSummary a = plain->summarise(pixels, count), b = vector->summarise(pixels, count);
    assert_memory_equal(&a, &b, sizeof a);
}

static void check_locate(const RankingKernels *plain, const RankingKernels *vector,
                         uint64_t *random) {
    PackedPixel pixels[MOST];
    uint32_t a[MOST], b[MOST], down = random_below(random, 64) - 32;
    size_t count = scatter(pixels, random);
    plain->locate(pixels, count, 5, down, 515, a);
    vector->locate(pixels, count, 5, down, 515, b);
    assert_memory_equal(a, b, count * sizeof *a);
}

static void check_settle(const RankingKernels *plain, const RankingKernels *vector,
                         uint64_t *random) {
    PatchSums a = {0}, carries = {0};
    float cosines[ORIENTATIONS];
    uint32_t smaller = random_below(random, 32);
    for (int k = 0; k < ORIENTATIONS; k++) {
        cosines[k] = (float)random_between(random, 0, 1);
        for (int i = 0, used = (int)random_below(random, 2); used && i < PATCH_PIXELS; i++) {
            a.weight[k][i] = (uint32_t)random_next(random) >> smaller;
            carries.weight[k][i] = random_below(random, 1000);
        }
    }
    PatchSums b = a;
    const PatchSums *carried = random_below(random, 4) ? NULL : &carries;
    assert_int_equal(plain->settle(&a, carried, cosines), vector->settle(&b, carried, cosines));
    assert_memory_equal(a.agreement, b.agreement, sizeof a.agreement);
}

/* A random walk on a small torus. */
static size_t wander(PackedPixel *pixels, uint32_t side, uint64_t *random) {
    size_t count = 1 + random_below(random, MOST);
    for (uint32_t i = 0, x = 0, y = 0, orientation = 0; i < count; i++) {
        x = (x + random_below(random, 3)) % side;
        y = (y + random_below(random, 2)) % side;
        orientation =
            random_below(random, 8) ? orientation : random_below(random, ORIENTATIONS + 1);
        pixels[i] = x | y << 12 | orientation << 24;
    }
    return count;
}

static void check_split(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    PackedPixel pixels[MOST], mask = (PackedPixel)random_next(random);
    uint32_t a[MOST + SLACK], b[MOST + SLACK];
    size_t count = wander(pixels, 50, random), runs = plain->split(pixels, count, mask, a);
    assert_int_equal(vector->split(pixels, count, mask, b), runs);
    assert_memory_equal(a, b, (runs + 1) * sizeof *a);
}

static void check_stamp(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    static Patch discs[PATCH_PIXELS * 4 * 4], a[PATCHES], b[PATCHES];
    fill(discs, sizeof discs, random);
    for (size_t i = 0; i < sizeof discs / sizeof *discs * PATCH_PIXELS; i++)
        discs[i / PATCH_PIXELS].at[i % PATCH_PIXELS] &= (uint16_t)~KEY_ORIENTATION;
    fill(a, sizeof a, random);
    memcpy(b, a, sizeof a);
    Disc disc = {2 + (int)random_below(random, 3), 3 + (int)random_below(random, 2), discs};
    PackedPixel pixels[MOST];
    size_t count = wander(pixels, 5 * PATCH_HEIGHT, random);
    plain->stamp(a, 8, &disc, pixels, count);
    vector->stamp(b, 8, &disc, pixels, count);
    assert_memory_equal(a, b, sizeof a);
}

static void check_weigh(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    static Patch band[PATCHES], copy[PATCHES];
    static PatchSums sums[PATCHES];
    uint8_t shifts[PATCHES];
    OrientedPatch oriented[MOST];
    size_t count = random_below(random, MOST);
    fill(band, sizeof band, random);
    for (int patch = 0; patch < PATCHES; patch++)
        shifts[patch] = (uint8_t)random_below(random, 26);
    for (size_t p = 0; p < count; p++) {
        uint32_t patch = random_below(random, PATCHES), k = random_below(random, ORIENTATIONS + 1);
        oriented[p] = patch << KEY_BITS | k;
        for (int i = 0; i < PATCH_PIXELS; i++) { /* the first patch holds the largest values */
            sums[patch].agreement[k].at[i] = p ? (uint16_t)random_below(random, 0x8000) : 0x7fff;
            band[patch].at[i] = p ? band[patch].at[i] : (uint16_t)(KEY_FULL << KEY_BITS | k);
        }
    }
    memcpy(copy, band, sizeof band);
    assert_int_equal(plain->weigh(band, sums, shifts, oriented, count),
                     vector->weigh(copy, sums, shifts, oriented, count));
    assert_memory_equal(band, copy, sizeof band);
}

/* A bit of `filled` may be set for an empty set too. */
static void check_unite(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    static LineSet table[PATCHES * MOST_SETS];
    uint8_t filled[PATCHES] = {0};
    uint32_t cells[MOST];
    memset(table, 0, sizeof table);
    for (uint32_t left = random_below(random, 1000); left > 0; left--) {
        uint32_t set = random_below(random, MOST_SETS), cell = random_below(random, PATCHES);
        table[set * PATCHES + cell].word[left % SET_WORDS] |= (uint64_t)(left % 3 > 0)
                                                              << random_below(random, 64);
        filled[cell] |= (uint8_t)(1 << set);
    }
    size_t count = random_below(random, MOST);
    for (size_t i = 0; i < count; i++)
        cells[i] = random_below(random, PATCHES);
    assert_int_equal(plain->unite(table, PATCHES, filled, cells, count),
                     vector->unite(table, PATCHES, filled, cells, count));
}

/* Plain C has no keys of a byte, so they are held against its wide ones in whole rankings. Small
 * steps give every orientation in each patch, and some lines are dots, which have none. */
static void check_byte_keys(CpuLevel level) {
    CpuLevel usual = cpu_level();
    for (int radius = 1; radius <= SMALL_RADIUS; radius++) {
        Fixture fixture = fixture_plane(100, 80, radius);
        fixture_scribble(&fixture, (uint64_t)radius, 2000, (Box){-5, -5, 105, 85}, 6);
        cpu_limit(CPU_PLAIN);
        Ranking *wide = fixture_rank(&fixture, NULL);
        cpu_limit(level);
        Ranking *bytes = fixture_rank(&fixture, NULL);
        cpu_limit(usual);
        assert_memory_equal(wide->outlierness, bytes->outlierness, wide->count * sizeof(double));
        ranking_destroy(wide);
        ranking_destroy(bytes);
        fixture_clear(&fixture);
    }
}

static void check_level(CpuLevel level) {
    static Check *const checks[] = {check_orient, check_summarise, check_locate, check_settle,
                                    check_split,  check_stamp,     check_weigh,  check_unite};
    if (level > cpu_level())
        support_skip(cpu_name(level));
    uint64_t random = level;
    assert_ptr_not_equal(ranking_kernels(CPU_PLAIN), ranking_kernels(level));
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
        for (int trial = 0; trial < TRIALS; trial++)
            checks[i](ranking_kernels(CPU_PLAIN), ranking_kernels(level), &random);
    check_byte_keys(level);
}

#if CPU_ARM
static void neon_kernels_match_plain_c(void **state) {
    (void)state;
    check_level(CPU_NEON);
}
#else
static void avx2_kernels_match_plain_c(void **state) {
    (void)state;
    check_level(CPU_AVX2);
}

static void avx512_kernels_match_plain_c(void **state) {
    (void)state;
    check_level(CPU_AVX512);
}
#endif

int test_kernels(void) {
    const struct CMUnitTest tests[] = {
#if CPU_ARM
        cmocka_unit_test(neon_kernels_match_plain_c),
#else
        cmocka_unit_test(avx2_kernels_match_plain_c),
        cmocka_unit_test(avx512_kernels_match_plain_c),
#endif
    };
    return cmocka_run_group_tests_name("ranking kernels", tests, NULL, NULL);
}
