#include "engine/anomaly/common/nearest.h"

#include "engine/anomaly/common/kernels.h"
#include "engine/anomaly/common/quantile.h"
#include "engine/anomaly/common/stretch.h"
#include "engine/base/minmax.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* At least one in so many references can be a line's neighbour, if they overlap it enough. */
enum { COVERING_PARTS = 4 };

void features_finish(const References *references, Features *features) {
    features->places = 0;
    for (int channel = 0; channel < references->channels; channel++) {
        const float *feature = features->feature + channel * references->length;
        float total = 0;
        for (int i = 0; i < references->length; i++) {
            total += feature[i];
            features->places |= (uint64_t)!isnan(feature[i]) << (channel * references->length + i);
        }
        features->total[channel] = total;
    }
    features->present = __builtin_popcountll(features->places);
}

float features_shift(const References *references, const Features *line, const Features *other) {
    float shift = (line->total[0] - other->total[0]) / (float)references->length;
    if (!isnan(shift))
        return shift;
    float differences[FEATURES];
    for (int i = 0; i < references->length; i++)
        differences[i] = line->feature[i] - other->feature[i];
    return stretch_mean(differences, (Stretch){0, references->length - 1, 0});
}

void references_finish(References *references) {
    float present[REFERENCES];
    references->complete = true;
    for (int i = 0; i < references->count; i++) {
        present[i] = (float)references->items[i].present;
        references->complete &=
            references->items[i].present == references->channels * references->length;
    }
    references->usual_present =
        references->count ? (int)quantile(present, references->count, 0.5F) : 0;
}

/* A line with an odd stretch is nearest to the references that lack that stretch, and would never
 * be compared there. So only those that cover most of it are its neighbours. */
float nearest_least_common(const References *references, const Features *line) {
    int counts[FEATURES + 1] = {0}, common = line->present;
    for (int i = 0; !references->complete && i < references->count; i++)
        counts[__builtin_popcountll(line->places & references->items[i].places)]++;
    int wanted = references->complete ? 0 : max(references->count / COVERING_PARTS, NEAREST);
    while (common > 1 && (wanted -= counts[common]) > 0)
        common--;
    return max((float)common, (float)min(line->present, references->usual_present) / 2);
}

/* Spare lanes repeat the last line. */
static void fill_search(const References *references, const Features *const *lines, int count,
                        Search *search) {
    int features = references->channels * references->length;
    search->complete = true;
    for (int lane = 0; lane < BATCH; lane++) {
        const Features *line = lines[min(lane, count - 1)];
        for (int i = 0; i < features; i++)
            search->feature[i][lane] = line->feature[i];
        for (int channel = 0; channel < references->channels; channel++)
            search->total[channel][lane] = line->total[channel];
        search->line[lane] = (int32_t)line->line;
        search->present[lane] = (float)line->present;
        search->least_common[0][lane] = max(nearest_least_common(references, line), 1);
        search->least_common[1][lane] = line->is_idle ? search->least_common[0][lane] : INFINITY;
        search->complete &= line->present == features;
    }
}

void nearest_find(const References *references, const Features *const *lines, int count,
                  Nearest nearest[][DISTANCES]) {
    assert(count <= BATCH && references->channels * references->length <= FEATURES);
    if (count == 0)
        return;
    Search search;
    fill_search(references, lines, count, &search);
    anomaly_kernels()->search(references, &search);
    for (int lane = 0; lane < count; lane++)
        for (int kind = 0; kind < DISTANCES; kind++) {
            Nearest *found = &nearest[lane][kind];
            for (found->count = 0; found->count < NEAREST; found->count++) {
                int32_t key = search.key[kind][found->count][lane];
                if (key == SEARCH_NO_KEY)
                    break;
                found->reference[found->count] = (uint16_t)(key & (REFERENCES - 1));
                key &= -REFERENCES;
                memcpy(&found->distance[found->count], &key, sizeof key);
            }
        }
}
