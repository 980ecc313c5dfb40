#include "server/live/counts.h"

#include "engine/base/minmax.h"

typedef struct {
    bool has_row;
    uint32_t points; /* more than one only where a plain upload repeats a time */
    Point at;
} Match;

/* What a line has at one key, among the entries from `first` up to `end`. */
static Match find_rows(const Manifest *manifest, size_t first, size_t end, int64_t number,
                       double key) {
    Match match = {0};
    for (size_t i = end; i-- > first && !match.points;) {
        const Segment *segment = manifest->entries[i].segment;
        if (key < max(segment->first_key, manifest->entries[i].floor) || key > segment->last_key)
            continue;
        uint32_t line = segment_find_number(segment, number);
        if (line == segment_line_count(segment) || segment->lines[line].number != number)
            continue;
        for (uint32_t row = segment_find_key(segment, line, key);
             row < segment->first_row[line + 1] && segment_keys(segment)[row] == key; row++) {
            match.has_row = true;
            if (!isnan(segment->rows.y[row]))
                match =
                    (Match){true, match.points + 1, {segment->rows.x[row], segment->rows.y[row]}};
        }
    }
    return match;
}

void counts_add_last(Manifest *manifest, BatchCounts *counts) {
    size_t last = manifest->count - 1;
    const Segment *segment = manifest->entries[last].segment;
    const Builder *rows = &segment->rows;
    size_t earlier = manifest_has(manifest, MANIFEST_KEYED) ? last : 0;
    for (uint32_t line = 0; line < segment_line_count(segment); line++)
        for (uint32_t row = segment->first_row[line]; row < segment->first_row[line + 1]; row++) {
            Match match = find_rows(manifest, 0, earlier, segment->lines[line].number,
                                    segment_keys(segment)[row]);
            if (isnan(rows->y[row])) {
                counts->differs |= !match.has_row;
                continue;
            }
            counts->differs |=
                match.points != 1 || match.at.x != rows->x[row] || match.at.y != rows->y[row];
            counts->added += !match.points;
            counts->replaced += match.points != 0;
            manifest->head.points += 1 - (int64_t)match.points;
        }
}

/* Of one entry: the points below the cutoff that no later segment has replaced. */
static int64_t count_expiring_points(const Manifest *manifest, size_t index, double cutoff) {
    const ManifestEntry *entry = &manifest->entries[index];
    const Segment *segment = entry->segment;
    const double *keys = segment_keys(segment);
    double later = INFINITY;
    for (size_t i = index + 1; i < manifest->count; i++)
        later = min(manifest->entries[i].segment->first_key, later);
    int64_t count = 0;
    for (uint32_t line = 0; segment->first_key < cutoff && line < segment_line_count(segment);
         line++)
        for (uint32_t row = segment_find_key(segment, line, entry->floor);
             row < segment->first_row[line + 1] && keys[row] < cutoff; row++)
            count += !isnan(segment->rows.y[row]) &&
                     (keys[row] < later || !find_rows(manifest, index + 1, manifest->count,
                                                      segment->lines[line].number, keys[row])
                                                .points);
    return count;
}

static bool is_within(double key, double floor, double cutoff) {
    return key >= floor && key < cutoff;
}

/* Of one entry: the lines that it speaks for, and whose last point is below the cutoff. */
static int64_t count_expiring_lines(const Manifest *manifest, const ManifestEntry *entry,
                                    double cutoff) {
    const Segment *segment = entry->segment;
    int64_t count = 0;
    for (uint32_t line = 0; segment->stalest_point < cutoff && line < segment_line_count(segment);
         line++)
        count += is_within(segment->lines[line].newest_point, entry->floor, cutoff) &&
                 manifest_find_id(manifest, name_table_at(&segment->rows.ids, line)).entry == entry;
    return count;
}

bool counts_expire(Manifest *manifest, double cutoff) {
    bool any = false;
    for (size_t i = 0; i < manifest->count; i++) {
        const ManifestEntry *entry = &manifest->entries[i];
        if (entry->floor >= cutoff)
            continue;
        any |= entry->segment->first_key < cutoff;
        manifest->head.points -= count_expiring_points(manifest, i, cutoff);
        manifest->head.lines -= count_expiring_lines(manifest, entry, cutoff);
    }
    for (size_t i = manifest->count; i-- > 0;) {
        ManifestEntry *entry = &manifest->entries[i];
        entry->floor = max(cutoff, entry->floor);
        if (entry->segment->newest_row < entry->floor)
            manifest_replace(manifest, i, i + 1, NULL, 0);
    }
    return any;
}

void counts_renew(Manifest *manifest) {
    const Segment *segment = manifest->entries[0].segment;
    manifest->head.points = (int64_t)segment->rows.count - segment->missing_rows;
    manifest->head.lines = 0;
    for (uint32_t line = 0; line < segment_line_count(segment); line++)
        manifest->head.lines += isfinite(segment->lines[line].newest_point) != 0;
}
