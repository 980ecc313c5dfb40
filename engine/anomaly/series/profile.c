#include "engine/anomaly/series/profile.h"

#include "engine/base/minmax.h"

#include <math.h>

enum { FEWEST_BINS = 4 };

/* A step this many times the line's mean step in x crosses a gap, and says nothing of its noise. */
static const double GAP_STEPS = 4;

typedef struct {
    float sum, high, low, step_sum;
    uint32_t points, steps;
} Bin;

typedef struct {
    const Axes *axes;
    const Lines *lines;
    double start, longest_step;
    Bin bins[BINS];
    double covered; /* x, by the steps that count */
} Binning;

static void add_part(Binning *binning, uint32_t part) {
    const Lines *lines = binning->lines;
    uint32_t first = lines->first_point[part];
    float before = 0;
    for (uint32_t i = first; i < lines->first_point[part + 1]; i++) {
        float height = axes_height(binning->axes, lines->y[i]), step = fabsf(height - before);
        int index = axes_bin(binning->axes, binning->start, lines->x[i]);
        before = height;
        if (index < 0)
            continue;
        Bin *bin = &binning->bins[index];
        bin->sum += height;
        bin->high = max(height, bin->high);
        bin->low = min(height, bin->low);
        bin->points++;
        double advance = i > first ? fabs(lines->x[i] - lines->x[i - 1]) : INFINITY;
        if (advance <= binning->longest_step) {
            bin->step_sum += step;
            bin->steps++;
            binning->covered += advance;
        }
    }
}

static void fill_features(const Axes *axes, const Profile *profile, const References *references,
                          Features *features) {
    for (int i = 0; i < references->length; i++) {
        float sum = 0, count = 0;
        int first = i * axes->bins_per_feature;
        for (int bin = first; bin < min(first + axes->bins_per_feature, axes->bins); bin++)
            if (!isnan(profile->channel[CHANNEL_MEAN][bin]))
                sum += profile->channel[CHANNEL_MEAN][bin], count++;
        features->feature[i] = count > 0 ? sum / count : NAN;
    }
    features_finish(references, features);
}

bool profile_of_line(const Axes *axes, const Lines *lines, uint32_t line,
                     const References *references, Profile *profile, Features *features) {
    uint32_t first = lines_start(lines, line), size = lines_size(lines, line);
    Binning binning;
    binning.axes = axes;
    binning.lines = lines;
    binning.start = axes_start(axes, lines, line);
    binning.longest_step =
        min(GAP_STEPS * fabs(lines->x[first + size - 1] - lines->x[first]) / (size - 1), 1e300);
    binning.covered = 0;
    int padded = whole_bins(axes->bins);
    for (int i = 0; i < padded; i++)
        binning.bins[i] = (Bin){.high = -INFINITY, .low = INFINITY};
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++)
        add_part(&binning, part);

    uint32_t filled = 0, points = 0, steps = 0;
    float step_sum = 0;
    for (int i = 0; i < padded; i++) {
        const Bin *bin = &binning.bins[i];
        profile->channel[CHANNEL_MEAN][i] = bin->points ? bin->sum / (float)bin->points : NAN;
        profile->channel[CHANNEL_HIGH][i] = bin->points ? bin->high : NAN;
        profile->channel[CHANNEL_LOW][i] = bin->points ? bin->low : NAN;
        profile->channel[CHANNEL_STEP][i] = bin->steps ? bin->step_sum / (float)bin->steps : NAN;
        filled += bin->points > 0;
        points += bin->points;
        steps += bin->steps;
        step_sum += bin->step_sum;
    }
    features->line = line;
    fill_features(axes, profile, references, features);
    profile->step = step_sum / (float)max(steps, 1);

    profile->spacing = (float)clamp(binning.covered / max(steps, 1) / axes->step, 1e-9, 1e9);
    profile->points_per_feature = (float)points / (float)max(features->present, 1);
    return filled >= (uint32_t)min(FEWEST_BINS, axes->bins);
}
