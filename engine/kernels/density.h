/* Kernels of the density stage. density/sums.h describes a cell. */

/* What each segment adds to a cell. Its tag is its line's stamp. */
KERNEL void make_additions(const Segments *segments, int32_t *additions) {
    for (int i = 0, end = segments->count; i < end; i += LANES) {
        Floats x = floats_load(segments->dx + i), y = floats_load(segments->dy + i);
        normalise(&x, &y, 1);
        Ints cosine = round_to_ints((x * x - y * y) * 127) + CELL_BIAS;
        Ints sine = round_to_ints(x * y * 254) + CELL_BIAS;
        Ints tx = round_to_ints(x * 127) + CELL_BIAS, ty = round_to_ints(y * 127) + CELL_BIAS;
        Ints words[CELL_WORDS] = {ints_load(segments->tag + i) | cosine << 16, sine << 8,
                                  1 | tx << 16, ty << 8};
        store_interleaved(additions + i * CELL_WORDS, words);
    }
}

KERNEL void add_pixels(const Plot *plot, const int32_t *additions, int32_t *cells) {
#pragma GCC unroll 4
    for (int i = 0, end = plot->count; i < end; i++)
        add_to_cell((int32_t *)((char *)cells + plot->offset[i]),
                    (const int32_t *)((const char *)additions + plot->segment[i]));
}

KERNEL void store_sum(int32_t *to, Ints sum, bool add) {
    ints_store(to, add ? sum + ints_load(to) : sum);
}

/* Empties rows of `stride` cells, one cell apart, into planes, replacing or adding. */
KERNEL void unpack_cells(const int32_t *cells, int stride, int height, bool add_counts,
                         bool add_directions, int32_t sums[SUM_KINDS][PLANE_ROOM]) {
    for (int y = 0; y < height; y++)
        for (int at = y * stride; at < (y + 1) * stride; at += LANES) {
            Ints words[CELL_WORDS];
            load_interleaved(cells + (at + y) * CELL_WORDS, words);
            Ints count = words[2] & 0xffff, bias = count * CELL_BIAS;
            store_sum(sums[SUM_COUNT] + at, count, add_counts);
#pragma GCC unroll 2
            for (int half = 0; half < 2; half++) {
                Ints low = words[2 * half], high = words[2 * half + 1];
                Ints first = shift_down(low, ints_of(16)) | (high & 0xff) << 16;
                Ints second = shift_down(high, ints_of(8));
                store_sum(sums[SUM_COS + 2 * half] + at, first - bias, add_directions);
                store_sum(sums[SUM_SIN + 2 * half] + at, second - bias, add_directions);
            }
        }
}

KERNEL Floats load_sample(const float *from, bool integers) {
    return integers ? to_floats(ints_load((const int32_t *)from)) : floats_load(from);
}

KERNEL INLINE void blur_line(const float *from, bool integers, int step, const float *weights,
                             int radius, float *to, int width) {
    for (int x = 0; x < width; x += LANES) {
        Floats sum = load_sample(from + x, integers) * weights[0];
        for (int i = 1; i <= radius; i++)
            sum += (load_sample(from + x - i * step, integers) +
                    load_sample(from + x + i * step, integers)) *
                   weights[i];
        floats_store(to + x, sum);
    }
}

/* The second pass trails the first by a row, as an unaligned load stalls on recent stores. */
KERNEL INLINE void blur_plane(const Blur *shared, bool integers, int radius) {
    const Blur blur = *shared;
    const Taps taps = *blur.taps;
    _Alignas(64) float rows[2][PLANE_ROOM / MAX_SIDE / MAX_LANES * MAX_LANES + 2 * MAX_LANES];
    /* The last vector of the second pass reads past the end of the first. */
    int written = (blur.width + 2 * radius + LANES - 1) / LANES * LANES;
    floats_store(rows[0] + written, floats_of(0));
    floats_store(rows[1] + written, floats_of(0));
    for (int y = 0; y <= blur.height; y++) {
        if (y < blur.height)
            blur_line((const float *)blur.from + y * blur.from_stride - radius, integers,
                      blur.from_stride, taps.weights, radius, rows[y & 1], blur.width + 2 * radius);
        if (y > 0)
            blur_line(rows[~y & 1] + radius, false, 1, taps.weights, radius,
                      blur.to + (y - 1) * DENSITY_STRIDE, blur.width);
    }
}

KERNEL void blur_any(const Blur *blur) {
    if (blur->integers && blur->taps->radius == 1)
        blur_plane(blur, true, 1); /* the default, with its loops unrolled */
    else
        blur_plane(blur, blur->integers, blur->taps->radius);
}

/* Adds a cluster's density to the block, and gives it the pixels where it is the densest yet. */
KERNEL void add_cluster(const float *density, int cluster, int width, int height, float *densest,
                        DensityBlock *block) {
    for (int y = 0; y < height + 2; y++)
        for (int x = 0; x < width + 2; x += LANES)
            floats_store(&block->density[y][x], floats_load(&block->density[y][x]) +
                                                    floats_load(density + y * DENSITY_STRIDE + x));
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += LANES) {
            Floats here = floats_load(density + (y + 1) * DENSITY_STRIDE + x + 1);
            Floats best = floats_load(densest + y * BLOCK + x);
            int32_t *owner = &block->direction[y][x];
            ints_store(owner, ints_select(floats_less(best, here), ints_of(cluster << 16),
                                          ints_load(owner)));
            floats_store(densest + y * BLOCK + x, floats_max(best, here));
        }
}

/* The weighted PCA in closed form. With C and S the sums of cos 2a and sin 2a, and r their
 * length, the principal axis is along (r + C, S), and equally along (S, r - C). */
KERNEL void orient(const Strip *strip, int top, int rows, int width, bool keep_clusters,
                   DensityBlock *block) {
    const float(*sums)[STRIP_ROWS][DENSITY_STRIDE] = strip->sums;
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < width; x += LANES) {
            Floats c = floats_load(&sums[SUM_COS][y][x]), s = floats_load(&sums[SUM_SIN][y][x]);
            Floats larger =
                floats_max(floats_sqrt(c * c + s * s) + floats_abs(c), floats_of(1e-9F));
            Mask upright = floats_less(c, floats_of(0));
            Floats dx = floats_select(upright, floats_abs(s), larger);
            Floats dy = floats_select(
                upright, floats_select(floats_less(s, floats_of(0)), -larger, larger), s);
            Mask against = floats_less(dx * floats_load(&sums[SUM_TX][y][x]) +
                                           dy * floats_load(&sums[SUM_TY][y][x]),
                                       floats_of(0));
            normalise(&dx, &dy, 127);
            Ints word =
                pack_bytes(floats_select(against, -dx, dx), floats_select(against, -dy, dy));
            int32_t *to = &block->direction[top + y][x];
            ints_store(to, keep_clusters ? word | ints_load(to) : word);
        }
}
