/* Kernels from densities to colours: levels, normals, light and the palette. */

KERNEL Ints bin_of(Floats density) {
    return ints_clamp((bits_of(density) >> BIN_SHIFT) - FIRST_BIN, 0, BINS - 1);
}

KERNEL void tally_block(const DensityBlock *block, int width, int height, bool count,
                        Tally *tally) {
    int32_t bins[2][BLOCK + MAX_LANES];
    int sizes[2] = {0};
    Floats largest = floats_of(tally->largest);
    for (int y = 0; y <= height; y++) {
        int size = 0;
        for (int x = 0; x < width && y < height; x += LANES) {
            Floats density = floats_load(&block->density[y + 1][x + 1]);
            Mask inked = first_lanes(width - x) & floats_less(floats_of(0), density);
            largest = floats_select(inked, floats_max(density, largest), largest);
            ints_store(bins[y & 1] + size, ints_compress(inked, bin_of(density)));
            size += __builtin_popcount(mask_bits(inked));
        }
        sizes[y & 1] = count ? size : 0;
        /* The row before, whose stores have settled. */
        for (int i = 0, end = sizes[~y & 1]; i < end; i++)
            tally->counts[bins[~y & 1][i]]++;
    }
    tally->largest = largest_lane(largest);
}

KERNEL Floats level_of(Floats density, const Curve *curve) {
    Mask inked = floats_less(floats_of(0), density);
    if (!mask_bits(inked))
        return floats_of(0);
    Floats level;
    if (curve->kind == SCALE_EQ_HIST) {
        level = from_bits(ints_gather((const int32_t *)curve->shares, bin_of(density)));
    } else if (curve->kind == SCALE_LOG) {
        /* 1 + F would round a tiny F away. */
        level =
            floats_select(floats_less(density, floats_of(1e-3F)),
                          density * (1 - density * 0.5F) * (float)M_LOG2E, log2_of(density + 1));
        level = floats_min(level * curve->gain, floats_of(1));
    } else {
        level = exp2_of(floats_clamp((log2_of(density) - curve->log2_vmax) * curve->gain, -60, 0));
    }
    return floats_select(inked, level, floats_of(0));
}

KERNEL INLINE Floats term_of(const Lighting *lighting, LightTerm term, bool by_cluster,
                             Ints cluster) {
    const float *table = lighting->terms[term];
    return by_cluster ? from_bits(ints_lookup((const int32_t *)table, cluster))
                      : floats_of(table[0]);
}

/* Turns the perpendicular (x, y) into the light's direction on the picture. */
KERNEL INLINE void aim_light(const Lighting *lighting, bool by_cluster, Ints cluster, Floats *x,
                             Floats *y) {
    const Floats zero = floats_of(0);
    Floats aim_x = term_of(lighting, LIGHT_AIM_X, by_cluster, cluster);
    Floats aim_y = term_of(lighting, LIGHT_AIM_Y, by_cluster, cluster);
    Floats along = *x * aim_x + *y * aim_y, aside = *y * aim_x - *x * aim_y;
    Mask flip = floats_less(along, zero) | (floats_at_most(along, zero) & floats_less(aside, zero));
    Floats cosine = term_of(lighting, LIGHT_COS_SPREAD, by_cluster, cluster);
    Floats sine = term_of(lighting, LIGHT_SIN_SPREAD, by_cluster, cluster);
    Mask outside = floats_less(floats_abs(along) * sine, floats_abs(aside) * cosine);
    sine = floats_select(floats_less(floats_select(flip, -aside, aside), zero), -sine, sine);
    *x = floats_select(outside, aim_x * cosine - aim_y * sine, floats_select(flip, -*x, *x));
    *y = floats_select(outside, aim_y * cosine + aim_x * sine, floats_select(flip, -*y, *y));
}

/* I_empty - I for the pixels from (x, y), whose levels are at `level`. Sets whose light it is. */
KERNEL INLINE Floats darkness_at(const Lighting *lighting, bool by_cluster, const LitRows *in,
                                 const float *level, int x, int y, Ints *cluster) {
    /* The normal is (nx, ny, 1), before it is normalised. */
    Floats nx = (floats_load(level - 1) - floats_load(level + 1)) * (lighting->eta / 2);
    Floats ny = (floats_load(level - DENSITY_STRIDE) - floats_load(level + DENSITY_STRIDE)) *
                (lighting->eta / 2);
    Ints direction = ints_load(&in->density->direction[y][x]);
    *cluster = direction >> 16;
    if (in->contributors) {
        Ints key = ints_load(&in->contributors->key[y][x]);
        Ints ridge = ints_load(&in->contributors->ridge[y][x]);
        Mask selected = ints_less(key, ints_of(lighting->key_end));
        nx = floats_select(selected, unpack_byte(ridge, 0) * lighting->ridge_slope, nx);
        ny = floats_select(selected, unpack_byte(ridge, 1) * lighting->ridge_slope, ny);
        direction = ints_select(selected, ridge >> 16, direction);
        *cluster = ints_select(selected, key & (CLUSTERS_MAX - 1), *cluster);
    }
    /* To the left of the direction, as seen with y down. */
    Floats light_x = unpack_byte(direction, 1) * (1.0F / 127);
    Floats light_y = unpack_byte(direction, 0) * (-1.0F / 127);
    if (by_cluster || lighting->terms[LIGHT_AIM_X][0] != 0 || lighting->terms[LIGHT_AIM_Y][0] != 0)
        aim_light(lighting, by_cluster, *cluster, &light_x, &light_y);
    Floats slope2 = nx * nx + ny * ny, length = floats_sqrt(slope2 + 1);
    Floats facing = (nx * light_x + ny * light_y) * (length + 1);
    /* length - 1 = slope2 / (length + 1), which keeps its digits on gentle slopes. */
    return (slope2 * term_of(lighting, LIGHT_SIN_ELEVATION, by_cluster, *cluster) -
            facing * term_of(lighting, LIGHT_COS_ELEVATION, by_cluster, *cluster)) /
           (length * (length + 1));
}

KERNEL void note_darkest(Floats darkness, Mask inked, Ints cluster, int lights, float *darkest) {
    for (int light = 0; light < lights; light++) {
        Mask lit = lights > 1 ? inked & ints_equal(cluster, ints_of(light)) : inked;
        if (mask_bits(lit & floats_less(floats_of(darkest[light]), darkness)))
            darkest[light] = largest_lane(floats_select(lit, darkness, floats_of(0)));
    }
}

KERNEL INLINE void light_levels(const Lighting *restrict lighting, bool by_cluster,
                                const LitRows *restrict in, const float *levels) {
    for (int row = 0; row < in->rows; row++)
        for (int x = 0, y = in->top + row; x < whole_vectors(in->width); x += LANES) {
            int32_t *restrict codes = in->codes + row * in->stride + x;
            Mask inked =
                first_lanes(in->width - x) &
                floats_less(floats_of(0), floats_load(&in->density->density[y + 1][x + 1]));
            if (!mask_bits(inked)) {
                ints_store(codes, ints_of(CODE_EMPTY));
                continue;
            }
            const float *level = levels + (row + 1) * DENSITY_STRIDE + x + 1;
            Ints shade = ints_of(0), cluster;
            if (!lighting->flat) {
                Floats darkness = darkness_at(lighting, by_cluster, in, level, x, y, &cluster);
                if (in->darkest)
                    note_darkest(darkness, inked, cluster, by_cluster ? CLUSTERS_MAX : 1,
                                 in->darkest);
                darkness = darkness * term_of(lighting, LIGHT_GAIN, by_cluster, cluster) +
                           term_of(lighting, LIGHT_OFFSET, by_cluster, cluster);
                shade = round_to_ints(floats_clamp(darkness, (float)lighting->lowest, SHADE_FULL));
            }
            Ints code = round_to_ints(floats_load(level) * (float)(LEVELS - 1)) |
                        (ints_load(&in->density->direction[y][x]) >> 16) << CODE_CLUSTER_SHIFT |
                        (shade - SHADE_LOWEST) << CODE_SHADE_SHIFT;
            ints_store(codes, ints_select(inked, code, ints_of(CODE_EMPTY)));
        }
}

KERNEL void light_rows(const Lighting *lighting, const Curve *shared_curve, const LitRows *rows) {
    const Curve curve = *shared_curve;
    const LitRows in = *rows;
    _Alignas(64) float levels[(RENDER_BAND_ROWS + 2) * DENSITY_STRIDE];
    for (int row = 0; row < in.rows + 2; row++)
        for (int x = 0; x < whole_vectors(in.width) + 2; x += LANES)
            floats_store(levels + row * DENSITY_STRIDE + x,
                         level_of(floats_load(&in.density->density[in.top + row][x]), &curve));
    if (lighting->by_cluster)
        light_levels(lighting, true, &in, levels);
    else
        light_levels(lighting, false, &in, levels);
}

/* Replaces `count` codes, a whole number of vectors, by their colours. */
KERNEL void colour_codes(const Shades *shared, int32_t *codes, size_t count) {
    const Shades shades = *shared;
    for (size_t i = 0; i < count; i += LANES) {
        Ints code = ints_load(codes + i), colour = ints_of(shades.background);
        Mask inked = ints_less(ints_of(CODE_EMPTY), code);
        if (mask_bits(inked)) {
            Floats shade = to_floats((code >> CODE_SHADE_SHIFT) + SHADE_LOWEST);
            Ints row = ints_clamp(round_to_ints(shade * shades.rows_per_shade), shades.first_row,
                                  shades.last_row) -
                       shades.first_row;
            Ints index = row * shades.row_size + (code & ((1 << CODE_SHADE_SHIFT) - 1));
            colour = ints_select(
                inked, ints_gather(shades.colours, ints_select(inked, index, ints_of(0))), colour);
        }
        ints_store(codes + i, colour);
    }
}
