/* Circular multidimensional scaling, followed by spacing the angles out. */
#include "engine/clusters/hues.h"

#include "engine/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STEPS = 120, STARTS = 12, SWEEPS = 20 };

/* Each gap gets this share of an even gap, and the scaling decides the rest. */
static const double EVEN_SHARE = 0.75;
/* CIELAB hue angles. Dark yellow is a drab olive, so the widest gap goes there. */
static const double OLIVE = 100, BLUE = 280;

typedef struct {
    int count;
    double wanted[CLUSTERS_MAX][CLUSTERS_MAX]; /* separations in steps, up to half a turn */
} Layout;

/* One less the Bhattacharyya coefficient of the two clusters' traffic. */
static double dissimilarity(const Traffic *traffic, uint32_t cell_count, int a, int b) {
    double shared = 0, total_a = 0, total_b = 0;
    for (uint32_t cell = 0; cell < cell_count; cell++) {
        shared += sqrt((double)traffic[cell][a] * traffic[cell][b]);
        total_a += traffic[cell][a];
        total_b += traffic[cell][b];
    }
    return shared > 0 ? 1 - shared / sqrt(total_a * total_b) : 1;
}

static double stress_of_one(const Layout *layout, const int *angles, int k, int angle) {
    double stress = 0;
    for (int other = 0; other < layout->count; other++) {
        int apart = abs(angle - angles[other]);
        double miss = (2 * apart > STEPS ? STEPS - apart : apart) - layout->wanted[k][other];
        stress += other == k ? 0 : miss * miss;
    }
    return stress;
}

/* Moves one angle at a time to its best place, and returns the stress that is left. */
static double relax(const Layout *layout, int *angles) {
    bool moved = true;
    for (int sweep = 0; moved && sweep < SWEEPS; sweep++) {
        moved = false;
        for (int k = 0; k < layout->count; k++) {
            double least = stress_of_one(layout, angles, k, angles[k]);
            for (int angle = 0; angle < STEPS; angle++) {
                double stress = stress_of_one(layout, angles, k, angle);
                if (stress < least) {
                    least = stress;
                    angles[k] = angle;
                    moved = true;
                }
            }
        }
    }
    double total = 0;
    for (int k = 0; k < layout->count; k++)
        total += stress_of_one(layout, angles, k, angles[k]);
    return total;
}

static void scale_onto_circle(const Layout *layout, int *best) {
    double least = INFINITY;
    uint64_t random = 1;
    for (int start = 0; start < STARTS; start++) {
        int angles[CLUSTERS_MAX];
        for (int k = 0; k < CLUSTERS_MAX; k++)
            angles[k] = (int)random_below(&random, STEPS);
        double stress = relax(layout, angles);
        if (stress < least) {
            least = stress;
            memcpy(best, angles, sizeof angles);
        }
    }
}

/* Keeps the order of the angles, and writes degrees that start from the middle of the widest gap.
 */
static void space_out(const int *angles, int count, double *degrees) {
    int order[CLUSTERS_MAX] = {0}, placed = 0, widest = 0;
    for (int angle = 0; angle < STEPS; angle++)
        for (int k = 0; k < count; k++)
            if (angles[k] == angle)
                order[placed++] = k;
    double gap_before[CLUSTERS_MAX] = {0};
    for (int i = 0; i < count; i++) {
        int steps =
            angles[order[i]] - (i ? angles[order[i - 1]] : angles[order[count - 1]] - STEPS);
        gap_before[i] = 360 * (EVEN_SHARE / count + (1 - EVEN_SHARE) * steps / STEPS);
        widest = gap_before[i] > gap_before[widest] ? i : widest;
    }
    double at = -gap_before[widest] / 2;
    for (int i = widest; i < widest + count; i++) {
        at += gap_before[i % count];
        degrees[order[i % count]] = at;
    }
}

void hues_place(const Traffic *traffic, uint32_t cell_count, int count, double *hues) {
    Layout layout = {.count = count};
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            layout.wanted[a][b] = layout.wanted[b][a] =
                dissimilarity(traffic, cell_count, a, b) * STEPS / 2;
    int angles[CLUSTERS_MAX] = {0};
    scale_onto_circle(&layout, angles);
    space_out(angles, count, hues);
    /* Either way round fits as well. Take the one that makes the largest cluster the cooler. */
    double turn = hues[0] <= BLUE - OLIVE ? 1 : -1;
    for (int k = 0; k < count; k++)
        hues[k] = fmod(round(360 + OLIVE + turn * hues[k]), 360);
}
