/* The samples are cut into groups, the worst group first, and Lloyd's algorithm then moves the
 * groups' means. One changed bit could change every later cut, so this uses only arithmetic that
 * all processors round alike. */
#include "engine/colour/quantise.h"

#include "engine/colour/lab.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { LLOYD_ROUNDS = 3 };

/* A mean distance that nobody sees. More colours would only make the picture compress less well. */
static const float CLOSE_ENOUGH = 0.7F;

/* Over a page, clear and solid ink differ by about FULL_OPACITY. The gap keeps solid colours apart
 * from those that are nearly so. */
static const float FULL_OPACITY = 60, SOLID_GAP = 200;

typedef struct {
    Appearance look;
    Rgba colour;
    int nearest;
} Sample;

typedef struct {
    Sample *samples;
    int count, widest_axis;
    float middle; /* the mean along that axis */
    float error;  /* about the sum of the samples' distances from their mean */
} Group;

/* CIEDE2000 divides a step in lightness by about 1 + 0.015 |L - 50|, and one in chroma by
 * 1 + 0.045 C. The integral of 1 / (1 + kx) is close to x / sqrt(1 + kx). It also stretches the
 * a axis, by up to a half near grey. */
static Appearance appearance_of(Rgba colour) {
    Lab lab = lab_roughly_from_bytes(colour.r, colour.g, colour.b);
    float l = (float)lab.l - 50, a = (float)lab.a * 1.15F, b = (float)lab.b;
    float shrink = 1 / sqrtf(1 + 0.045F * sqrtf(a * a + b * b));
    return (Appearance){{l / sqrtf(1 + 0.015F * fabsf(l)), a * shrink, b * shrink,
                         colour.a == 255 ? 0 : SOLID_GAP - (float)colour.a * FULL_OPACITY / 255}};
}

static float squared_distance(const Appearance *first, const Appearance *second) {
    float step[APPEARANCE_AXES];
    for (int axis = 0; axis < APPEARANCE_AXES; axis++)
        step[axis] = first->axis[axis] - second->axis[axis];
    return (step[0] * step[0] + step[2] * step[2]) + (step[1] * step[1] + step[3] * step[3]);
}

/* Works outwards from the guess, until lightness alone is further off than the best so far. */
static int nearest_to(const Codebook *codebook, const Appearance *look, int guess) {
    int best = guess;
    float least = squared_distance(look, &codebook->looks[guess]);
    for (int way = -1; way <= 1; way += 2)
        for (int i = guess + way; i >= 0 && i < codebook->count; i += way) {
            float beyond = (codebook->looks[i].axis[0] - look->axis[0]) * (float)way;
            if (beyond > 0 && beyond * beyond >= least)
                break;
            float distance = squared_distance(look, &codebook->looks[i]);
            best = distance < least ? i : best;
            least = distance < least ? distance : least;
        }
    return best;
}

int codebook_nearest(const Codebook *codebook, Rgba colour, int guess) {
    Appearance look = appearance_of(colour);
    return nearest_to(codebook, &look, guess);
}

void codebook_add(Codebook *codebook, Rgba colour) {
    assert(codebook->count < QUANTISE_MOST);
    Appearance look = appearance_of(colour);
    int at = codebook->count++;
    for (; at > 0 && codebook->looks[at - 1].axis[0] > look.axis[0]; at--) {
        codebook->colours[at] = codebook->colours[at - 1];
        codebook->looks[at] = codebook->looks[at - 1];
    }
    codebook->colours[at] = colour;
    codebook->looks[at] = look;
}

static Group group_of(Sample *samples, int count) {
    /* Measured from the first sample, so that equal samples have no spread at all. */
    float sums[APPEARANCE_AXES] = {0}, squares[APPEARANCE_AXES] = {0};
    for (int i = 0; i < count; i++)
        for (int axis = 0; axis < APPEARANCE_AXES; axis++) {
            float step = samples[i].look.axis[axis] - samples->look.axis[axis];
            sums[axis] += step;
            squares[axis] += step * step;
        }
    Group group = {.samples = samples, .count = count};
    float widest = 0, total = 0;
    for (int axis = 0; axis < APPEARANCE_AXES; axis++) {
        float mean = sums[axis] / (float)count, spread = squares[axis] - sums[axis] * mean;
        if (spread > widest) {
            widest = spread;
            group.widest_axis = axis;
            group.middle = samples->look.axis[axis] + mean;
        }
        total += spread;
    }
    group.error = total > 0 ? sqrtf(total * (float)count) : 0;
    return group;
}

/* Moves the samples above the middle to `upper`. False where that would leave a side empty. */
static bool cut(Group *group, Group *upper) {
    Sample *samples = group->samples;
    int below = 0;
    for (int i = 0; i < group->count; i++) {
        Sample sample = samples[i];
        samples[i] = samples[below];
        samples[below] = sample;
        below += sample.look.axis[group->widest_axis] < group->middle;
    }
    if (below == 0 || below == group->count)
        return false;
    *upper = group_of(samples + below, group->count - below);
    *group = group_of(samples, below);
    return true;
}

static void cut_into_groups(Sample *samples, int count, int most) {
    Group groups[QUANTISE_MOST];
    groups[0] = group_of(samples, count);
    int made = 1;
    while (made < most) {
        Group *worst = groups;
        float total = 0;
        for (int i = 0; i < made; i++) {
            worst = groups[i].error > worst->error ? &groups[i] : worst;
            total += groups[i].error;
        }
        if (total <= CLOSE_ENOUGH * (float)count)
            break;
        if (cut(worst, &groups[made]))
            made++;
        else
            worst->error = 0;
    }
    for (int group = 0; group < made; group++)
        for (int i = 0; i < groups[group].count; i++)
            groups[group].samples[i].nearest = group;
}

/* A group is small enough for the mean of its bytes to be its middle. */
static void take_means(const Sample *samples, int count, Codebook *codebook) {
    struct {
        int r, g, b, a, count;
    } sums[QUANTISE_MOST] = {{0}};
    for (const Sample *sample = samples; sample < samples + count; sample++) {
        sums[sample->nearest].r += sample->colour.r;
        sums[sample->nearest].g += sample->colour.g;
        sums[sample->nearest].b += sample->colour.b;
        sums[sample->nearest].a += sample->colour.a;
        sums[sample->nearest].count++;
    }
    codebook->count = 0;
    for (int i = 0; i < QUANTISE_MOST; i++) {
        int n = sums[i].count, half = n / 2;
        if (n)
            codebook_add(codebook, (Rgba){(uint8_t)((sums[i].r + half) / n),
                                          (uint8_t)((sums[i].g + half) / n),
                                          (uint8_t)((sums[i].b + half) / n),
                                          (uint8_t)((sums[i].a + half) / n)});
    }
}

bool quantise(const Rgba *colours, int count, int most, Codebook *codebook) {
    assert(count > 0 && most > 0 && most <= QUANTISE_MOST);
    Sample *samples = malloc((size_t)count * sizeof *samples);
    if (!samples)
        return false;
    for (int i = 0; i < count; i++)
        samples[i] = (Sample){appearance_of(colours[i]), colours[i], 0};
    cut_into_groups(samples, count, most);
    take_means(samples, count, codebook);
    for (int round = 0; round < LLOYD_ROUNDS; round++) {
        for (int i = 0, guess = 0; i < count; i++)
            samples[i].nearest = guess = nearest_to(codebook, &samples[i].look, guess);
        take_means(samples, count, codebook);
    }
    free(samples);
    return true;
}
