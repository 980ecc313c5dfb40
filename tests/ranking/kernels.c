/* Each vector kernel against its plain version, on random input. */
#include "engine/outlierness/kernels.h"
#include "engine/random.h"
#include "tests/ranking/fixture.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 200, BLOCKS = 64, MOST = 100 };

typedef void Check(const RankingKernels *plain, const RankingKernels *vector, uint64_t *random);

static void fill(void *memory, size_t size, uint64_t *random) {
    for (size_t i = 0; i < size; i += sizeof(uint64_t))
        memcpy((char *)memory + i, &(uint64_t){random_next(random)}, sizeof(uint64_t));
}

static void check_pack(const RankingKernels *plain, const RankingKernels *vector,
                       uint64_t *random) {
    uint16_t x[MOST], y[MOST];
    float tx[MOST], ty[MOST];
    Spot wanted[MOST], spots[MOST], first[MOST];
    Pixels pixels = {1 + random_below(random, MOST), x, y, tx, ty};
    for (size_t i = 0; i < pixels.count; i++) {
        uint32_t step = random_below(random, 2 * ORIENTATIONS),
                 moves = random_below(random, 50) > 0;
        double angle = (step + random_between(random, -0.49, 0.49)) * M_PI / ORIENTATIONS;
        x[i] = (uint16_t)random_below(random, RANKING_MAX_GRID);
        y[i] = (uint16_t)random_below(random, RANKING_MAX_GRID);
        tx[i] = (float)(moves * cos(angle));
        ty[i] = (float)(moves * sin(angle));
        wanted[i] = x[i] | y[i] << 12 | (moves ? step % ORIENTATIONS : ORIENTATION_NONE) << 24;
    }
    Outline a = plain->pack(&pixels, first), b = vector->pack(&pixels, spots);
    assert_memory_equal(&a, &b, sizeof a);
    assert_memory_equal(first, wanted, pixels.count * sizeof(Spot));
    assert_memory_equal(spots, wanted, pixels.count * sizeof(Spot));
}

static void check_settle(const RankingKernels *plain, const RankingKernels *vector,
                         uint64_t *random) {
    Tally a = {0}, carries = {0};
    float cosines[ORIENTATIONS];
    uint32_t smaller = random_below(random, 32);
    for (int k = 0; k < ORIENTATIONS; k++) {
        cosines[k] = (float)random_between(random, 0, 1);
        for (int i = 0, used = (int)random_below(random, 2); used && i < BLOCK_PIXELS; i++) {
            a.weight[k][i] = (uint32_t)random_next(random) >> smaller;
            carries.weight[k][i] = random_below(random, 1000);
        }
    }
    Tally b = a;
    const Tally *carried = random_below(random, 4) ? NULL : &carries;
    assert_int_equal(plain->settle(&a, carried, cosines), vector->settle(&b, carried, cosines));
    assert_memory_equal(a.agreement, b.agreement, sizeof a.agreement);
}

/* A random walk on a small torus. */
static size_t wander(Spot *spots, uint32_t side, uint64_t *random) {
    size_t count = 1 + random_below(random, MOST);
    for (uint32_t i = 0, x = 0, y = 0, orientation = 0; i < count; i++) {
        x = (x + random_below(random, 3)) % side;
        y = (y + random_below(random, 2)) % side;
        orientation =
            random_below(random, 8) ? orientation : random_below(random, ORIENTATIONS + 1);
        spots[i] = x | y << 12 | orientation << 24;
    }
    return count;
}

static void check_split(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    Spot spots[MOST], mask = (Spot)random_next(random);
    uint32_t a[MOST + SLACK], b[MOST + SLACK];
    size_t count = wander(spots, 50, random), runs = plain->split(spots, count, mask, a);
    assert_int_equal(vector->split(spots, count, mask, b), runs);
    assert_memory_equal(a, b, (runs + 1) * sizeof *a);
}

static void check_stamp(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    static Block discs[BLOCK_PIXELS * 4 * 4], a[BLOCKS], b[BLOCKS];
    fill(discs, sizeof discs, random);
    for (size_t i = 0; i < sizeof discs / sizeof *discs * BLOCK_PIXELS; i++)
        discs[i / BLOCK_PIXELS].at[i % BLOCK_PIXELS] &= (uint16_t)~KEY_ORIENTATION;
    fill(a, sizeof a, random);
    memcpy(b, a, sizeof a);
    Disc disc = {2 + (int)random_below(random, 3), 3 + (int)random_below(random, 2), discs};
    Spot spots[MOST];
    uint32_t starts[MOST + SLACK];
    size_t count = wander(spots, 5 * BLOCK_HEIGHT, random);
    size_t runs = plain->split(spots, count, (Spot)SAME_PLANE, starts);
    plain->stamp(a, 8, &disc, spots, starts, runs);
    vector->stamp(b, 8, &disc, spots, starts, runs);
    assert_memory_equal(a, b, sizeof a);
}

static void check_weigh(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    static Block band[BLOCKS], copy[BLOCKS];
    static Tally tallies[BLOCKS];
    uint8_t shifts[BLOCKS];
    Plane planes[MOST];
    size_t count = random_below(random, MOST);
    fill(band, sizeof band, random);
    for (int block = 0; block < BLOCKS; block++)
        shifts[block] = (uint8_t)random_below(random, 26);
    for (size_t p = 0; p < count; p++) {
        uint32_t block = random_below(random, BLOCKS), k = random_below(random, ORIENTATIONS + 1);
        planes[p] = block << KEY_BITS | k;
        for (int i = 0; i < BLOCK_PIXELS; i++) { /* the first plane holds the largest values */
            tallies[block].agreement[k].at[i] = p ? (uint16_t)random_below(random, 0x8000) : 0x7fff;
            band[block].at[i] = p ? band[block].at[i] : (uint16_t)(KEY_FULL << KEY_BITS | k);
        }
    }
    memcpy(copy, band, sizeof band);
    assert_int_equal(plain->weigh(band, tallies, shifts, planes, count),
                     vector->weigh(copy, tallies, shifts, planes, count));
    assert_memory_equal(band, copy, sizeof band);
}

static void check_unite(const RankingKernels *plain, const RankingKernels *vector,
                        uint64_t *random) {
    static LineSet table[BLOCKS * MOST_SETS];
    uint32_t cells[MOST];
    fill(table, sizeof table, random);
    size_t count = random_below(random, 6);
    for (size_t i = 0; i < count; i++)
        cells[i] = random_below(random, BLOCKS);
    size_t sets = 1 + random_below(random, MOST_SETS);
    assert_int_equal(plain->unite(table, BLOCKS, sets, cells, count),
                     vector->unite(table, BLOCKS, sets, cells, count));
}

static void check_level(CpuLevel level) {
    static Check *const checks[] = {check_pack,  check_settle, check_split,
                                    check_stamp, check_weigh,  check_unite};
    if (level > cpu_level())
        support_skip(cpu_name(level));
    uint64_t random = level;
    assert_ptr_not_equal(ranking_kernels(CPU_PLAIN), ranking_kernels(level));
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
        for (int trial = 0; trial < TRIALS; trial++)
            checks[i](ranking_kernels(CPU_PLAIN), ranking_kernels(level), &random);
}

static void avx2_kernels_match_plain_c(void **state) {
    (void)state;
    check_level(CPU_AVX2);
}

static void avx512_kernels_match_plain_c(void **state) {
    (void)state;
    check_level(CPU_AVX512);
}

int test_kernels(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(avx2_kernels_match_plain_c),
        cmocka_unit_test(avx512_kernels_match_plain_c),
    };
    return cmocka_run_group_tests_name("ranking kernels", tests, NULL, NULL);
}
