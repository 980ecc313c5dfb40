/* Eq. 9, for a batch of segments at a time. claims.h describes the squares. */
#ifndef ENGINE_NORMALS_CONTRIBUTORS_KERNEL_H
#define ENGINE_NORMALS_CONTRIBUTORS_KERNEL_H

#include "engine/geometry/open_pixels.h"
#include "engine/normals/claims.h"
#include "engine/simd/simd.h"

#include <assert.h>

KERNEL void open_claims(const Window *window, const Ridge *ridge, Claims *claims) {
    assert(window->width % SQUARE == 0 && window->width <= BLOCK && window->height <= BLOCK);
    int columns = window->width / SQUARE, rows = (window->height + SQUARE - 1) / SQUARE;
    /* The next float up, so that a pixel on the footprint's very edge is nearer than this. */
    Floats limit = from_bits(bits_of(floats_of((float)ridge->radius * (float)ridge->radius)) + 1);
    for (int row = 0; row < SQUARES; row++)
        claims->open[row] = row < rows ? (int32_t)(UINT32_MAX >> (SQUARES - columns)) : 0;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            for (int i = 0; i < SQUARE_PIXELS; i += LANES) {
                ints_store(claims->squares[row][column].key + i, ints_of(KEY_NONE));
                floats_store(claims->squares[row][column].distance2 + i, limit);
            }
}

/* What a batch's segments need to claim pixels, and the ones that may get any. */
typedef struct {
    _Alignas(64) int32_t tie_key[SEGMENTS_ROOM]; /* pixels with keys below this are taken */
    int32_t tangent[SEGMENTS_ROOM];
    float dx[SEGMENTS_ROOM], dy[SEGMENTS_ROOM], inverse_length2[SEGMENTS_ROOM];
    /* The first square, as row * SQUARES + column, and from bit 16 the last row. */
    int32_t corner[SEGMENTS_ROOM];
    /* The open squares from that corner, eight to a row; 0 for a segment too large for that. */
    int32_t squares[SEGMENTS_ROOM];
    int32_t candidate[SEGMENTS_ROOM];
    int candidate_count;
} Claimants;

/* The first and last square whose pixels' centres come within `radius` of the range a to b. */
KERNEL Ints first_square(Ints a, Ints b, int radius) {
    return ints_clamp((ints_min(a, b) - radius + UNIT / 2 - 1) >> (UNIT_BITS + 2), 0, SQUARES - 1);
}

KERNEL Ints last_square(Ints a, Ints b, int radius) {
    return ints_clamp((ints_max(a, b) + radius - UNIT / 2) >> (UNIT_BITS + 2), 0, SQUARES - 1);
}

/* As in Square.tangent. A lone point is lit like a line that runs to the right. */
KERNEL INLINE Ints tangent_bytes(Floats dx, Floats dy) {
    dx = floats_select(floats_less(dx * dx + dy * dy, floats_of(1e-30F)), floats_of(1), dx);
    normalise(&dx, &dy, 127);
    return shift_up(pack_bytes(dx, dy), ints_of(16));
}

/* Turns an offset from a segment's start into one from its nearest point, and returns the square of
 * its length. */
KERNEL INLINE Floats offset_from_segment(Floats *x, Floats *y, Floats dx, Floats dy,
                                         Floats inverse_length2) {
    Floats along = floats_clamp((*x * dx + *y * dy) * inverse_length2, 0, 1);
    *x -= along * dx;
    *y -= along * dy;
    return *x * *x + *y * *y;
}

KERNEL void describe_claimants(const Segments *in, int i, const Focus *focus, Claimants *out) {
    Floats dx = to_floats(ints_load(in->bx + i) - ints_load(in->ax + i));
    Floats dy = to_floats(ints_load(in->by + i) - ints_load(in->ay + i));
    floats_store(out->dx + i, dx);
    floats_store(out->dy + i, dy);
    floats_store(out->inverse_length2 + i, 1 / floats_max(dx * dx + dy * dy, floats_of(1)));
    ints_store(out->tangent + i, tangent_bytes(floats_load(in->dx + i), floats_load(in->dy + i)));

    /* focus_tie_start. Priority 0 may come out as -1, which serves as well: no key is below either.
     */
    Ints priority = ints_load(in->tag + i) >> KEY_CLUSTER_BITS;
    Ints second = ints_select(ints_less(priority, ints_of(focus->ties_end)),
                              ~(priority + focus->mirror) & 1, ints_of(0));
    ints_store(out->tie_key + i, (priority - second) * (1 << KEY_CLUSTER_BITS));
}

KERNEL void find_claimants(const Claims *claims, const Ridge *ridge, Claimants *out) {
    const Segments *in = &claims->segments;
    int32_t open_below[SQUARES]; /* in this row or the next three */
    for (int row = 0; row < SQUARES; row += LANES) {
        Ints any = ints_of(0);
        for (int j = 0; j < 4; j++)
            any |=
                ints_lookup(claims->open, ints_min(lane_numbers() + row + j, ints_of(SQUARES - 1)));
        ints_store(open_below + row, any);
    }
    int count = 0, radius = ridge->radius;
    for (int i = 0, end = in->count; i < end; i += LANES) {
        Ints ax = ints_load(in->ax + i), bx = ints_load(in->bx + i);
        Ints ay = ints_load(in->ay + i), by = ints_load(in->by + i);
        Ints left = first_square(ax, bx, radius), columns = last_square(ax, bx, radius) - left + 1;
        Ints top = first_square(ay, by, radius), bottom = last_square(ay, by, radius);
        Ints across = shift_down(ints_of(-1), SQUARES - columns);
        Mask small = ints_less(columns, ints_of(9)) & ints_less(bottom, top + 4);
        Ints squares = ints_of(0),
             any = ints_select(ints_less(bottom, top + 16), squares, ints_of(-1));
#pragma GCC unroll 4
        for (int j = 0; j < 4; j++) {
            Ints row = shift_down(ints_lookup(claims->open, ints_min(top + j, bottom)), left);
            squares |= ints_select(ints_less(bottom, top + j), ints_of(0),
                                   shift_up(row & across, ints_of(8 * j)));
            any |= ints_lookup(open_below, ints_min(top + 4 * j, bottom));
        }
        any = ints_select(small, squares, shift_down(any, left) & across);
        Mask candidate = first_lanes(end - i) & mask_not(ints_equal(any, ints_of(0)));
        if (!mask_bits(candidate))
            continue;
        describe_claimants(in, i, &ridge->focus, out);
        ints_store(out->corner + i, (top * SQUARES + left) | bottom << 16);
        ints_store(out->squares + i, ints_select(small, squares, ints_of(0)));
        ints_store(out->candidate + count, ints_compress(candidate, lane_numbers() + i));
        count += __builtin_popcount(mask_bits(candidate));
    }
    out->candidate_count = count;
}

/* Gives segment `s` the pixels of a square that are open to it and nearer to it than to any
 * segment yet, and closes the square if none was open. */
KERNEL INLINE void claim_square(Claims *claims, const Claimants *from, int s, int row, int column) {
    const Segments *segments = &claims->segments;
    Square *square = &claims->squares[row][column];
    int32_t left = column * SQUARE * UNIT + UNIT / 2 - segments->ax[s];
    int32_t top = row * SQUARE * UNIT + UNIT / 2 - segments->ay[s];
    unsigned any_open = 0;
    for (int i = 0; i < SQUARE_PIXELS; i += LANES) {
        Floats x = to_floats(((lane_numbers() + i) & 3) * UNIT + left);
        Floats y = to_floats(((lane_numbers() + i) >> 2) * UNIT + top);
        Floats distance2 =
            offset_from_segment(&x, &y, floats_of(from->dx[s]), floats_of(from->dy[s]),
                                floats_of(from->inverse_length2[s]));
        /* Eq. 9: a smaller delta keeps the pixel, and among equal deltas the smaller distance. */
        Mask open = mask_not(ints_less(ints_load(square->key + i), ints_of(from->tie_key[s])));
        Mask won = open & floats_less(distance2, floats_load(square->distance2 + i));
        ints_store_where(won, square->key + i, ints_of(segments->tag[s]));
        ints_store_where(won, square->tangent + i, ints_of(from->tangent[s]));
        ints_store_where(won, square->distance2 + i, bits_of(distance2));
        ints_store_where(won, square->x + i, bits_of(x));
        ints_store_where(won, square->y + i, bits_of(y));
        any_open |= mask_bits(open);
    }
    claims->open[row] &= (int32_t) ~((uint32_t)!any_open << column);
}

/* Visits to squares, each a segment's index above a square's row and column. Listing them first
 * makes one long loop of the claims, where a loop for each segment would mispredict. */
enum { VISIT_BATCH = 1024, SQUARE_BITS = 5 };

typedef struct {
    int32_t at[VISIT_BATCH + SQUARES * SQUARES + MAX_LANES];
} Visits;

/* Appends `base + offset` for each of 32 bits that is set, where `spread` moves the bits' rows of
 * eight that far apart. Returns the new count. */
KERNEL INLINE int list_visits(uint32_t bits, int32_t base, int spread, Visits *visits, int count) {
    for (; bits && LANES < 16; bits &= bits - 1) /* narrow vectors would take too many steps */
        visits->at[count++] = base + __builtin_ctz(bits) / 8 * spread + __builtin_ctz(bits) % 8;
#pragma GCC unroll 2
    for (int i = 0; i < (LANES < 16 ? 0 : 32); i += LANES) {
        Mask set = mask_of_bits(bits >> i);
        Ints bit = lane_numbers() + i;
        ints_store(visits->at + count, ints_compress(set, (bit >> 3) * spread + (bit & 7)) + base);
        count += __builtin_popcount(mask_bits(set));
    }
    return count;
}

/* Goes row by row, over the squares near the part of the segment that is near the row. */
KERNEL int visit_long(const Claims *claims, const Claimants *from, int s, int radius,
                      Visits *visits, int count) {
    const float side = SQUARE * UNIT, reach = (float)radius + UNIT / 16.0F;
    float ax = (float)claims->segments.ax[s], ay = (float)claims->segments.ay[s];
    float dx = from->dx[s], per_y = 1 / (from->dy[s] == 0 ? 1e-3F : from->dy[s]);
    for (int row = (from->corner[s] & 0xffff) / SQUARES; row <= from->corner[s] >> 16; row++) {
        float above = (float)row * side + UNIT / 2.0F - reach - ay;
        float enter = ax + dx * clamp(above * per_y, 0, 1);
        float leave = ax + dx * clamp((above + side - UNIT + 2 * reach) * per_y, 0, 1);
        float low = ((min(enter, leave)) - reach + UNIT / 2.0F) / side;
        float high = ((max(leave, enter)) + reach - UNIT / 2.0F) / side;
        uint64_t span = ((uint64_t)1 << (int)clamp(high + 1, 0, SQUARES)) -
                        ((uint64_t)1 << (int)clamp(low, 0, SQUARES));
        count = list_visits((uint32_t)claims->open[row] & span, (s * SQUARES + row) * SQUARES, 8,
                            visits, count);
    }
    return count;
}

/* Lets a batch of segments claim pixels. False once every square is closed. */
KERNEL bool claim(const Ridge *ridge, Claims *claims) {
    Claimants claimants;
    Visits visits;
    find_claimants(claims, ridge, &claimants);
    for (int next = 0; next < claimants.candidate_count;) {
        int count = 0;
        for (; next < claimants.candidate_count && count < VISIT_BATCH; next++) {
            int s = claimants.candidate[next];
            uint32_t squares = (uint32_t)claimants.squares[s];
            count = squares ? list_visits(squares,
                                          s * SQUARES * SQUARES + (claimants.corner[s] & 0xffff),
                                          SQUARES, &visits, count)
                            : visit_long(claims, &claimants, s, ridge->radius, &visits, count);
        }
        for (int i = 0; i < count; i++)
            claim_square(claims, &claimants, visits.at[i] >> 2 * SQUARE_BITS,
                         visits.at[i] >> SQUARE_BITS & (SQUARES - 1), visits.at[i] & (SQUARES - 1));
    }
    int32_t open = 0;
    for (int row = 0; row < SQUARES; row++)
        open |= claims->open[row];
    return open != 0;
}

/* Notes the pixels that no line has, and closes the squares with none. No line that is yet to come
 * may tie with one that has had its turn. False once every square is closed. */
KERNEL bool find_unclaimed(const Window *window, Claims *claims, OpenPixels *open) {
    int32_t any_open = 0;
    for (int row = 0; row < (window->height + SQUARE - 1) / SQUARE; row++) {
        for (int column = 0; column < BLOCK / OPEN_STEP; column++)
            memset(&open->columns[column][row * SQUARE], 0, SQUARE * sizeof(int32_t));
        for (uint32_t left = (uint32_t)claims->open[row]; left; left &= left - 1) {
            int column = __builtin_ctz(left);
            unsigned bits = 0;
            for (int i = 0; i < SQUARE_PIXELS; i += LANES)
                bits |= mask_bits(ints_equal(ints_load(claims->squares[row][column].key + i),
                                             ints_of(KEY_NONE)))
                        << i;
            claims->open[row] &= (int32_t) ~((uint32_t)!bits << column);
#pragma GCC unroll 4
            for (int y = 0; y < SQUARE; y++)
                open->columns[column / 4][row * SQUARE + y] |=
                    (int32_t)((bits >> SQUARE * y & 15) << column % 4 * SQUARE);
        }
        any_open |= claims->open[row];
    }
    return any_open != 0;
}

#endif
