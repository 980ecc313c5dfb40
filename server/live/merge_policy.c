#include "server/live/merge_policy.h"

#include "engine/base/minmax.h"

/* From a sample, in steps of the golden ratio. */
static double expired_rows(const ManifestEntry *entry) {
    const Segment *segment = entry->segment;
    if (!(entry->floor > segment->first_key) || entry->floor == MANIFEST_NO_FLOOR)
        return 0;
    double expired = 0;
    enum { SAMPLES = 64 };
    const double *keys = segment_keys(segment);
    for (uint32_t i = 0; i < SAMPLES; i++)
        expired +=
            keys[(uint64_t)(uint32_t)(i * 0x9e3779b9U) * segment->rows.count >> 32] < entry->floor;
    return expired / SAMPLES * (double)segment->rows.count;
}

/* Retention drops whole segments. One that is large, or has a few recent rows, needs trimming. */
static bool choose_wasteful(const Manifest *manifest, size_t *first, size_t *end) {
    enum { LEAST_WASTE = 4096 };
    double expired = 0, most = 0, missing = 0, points = (double)manifest->head.points;
    for (size_t i = 0; i < manifest->count; i++) {
        double own = expired_rows(&manifest->entries[i]);
        expired += own;
        missing += (double)manifest->entries[i].segment->missing_rows;
        *first = own > most ? i : *first;
        most = max(own, most);
    }
    *end = *first + 1;
    if (expired > points / 4 + LEAST_WASTE)
        return true;
    /* The rest of what is stored has been replaced. */
    *first = 0;
    *end = manifest->count;
    return manifest->count > 1 &&
           (double)manifest_rows(manifest) - expired - missing > 1.5 * points + LEAST_WASTE;
}

/* A run grows back from its latest segment while it is at least half as large as the one before, so
 * a row is rewritten a logarithmic number of times. It stops at a share of the whole, which bounds
 * both the wait of the next batch and what retention leaves behind. */
bool merge_policy_choose(const Manifest *manifest, size_t *first, size_t *end) {
    enum { FEWEST = 8, SHARE = 8, SMALL_BYTES = 256 << 10 };
    size_t limit = max(manifest_bytes(manifest) / SHARE, (size_t)SMALL_BYTES);
    *first = 0;
    if (choose_wasteful(manifest, first, end))
        return true;
    for (*end = manifest->count; *end > 1; --*end) {
        size_t bytes = 0;
        for (*first = *end; *first > 0; --*first) {
            size_t next = segment_bytes(manifest->entries[*first - 1].segment);
            if (bytes + next > limit || (bytes && next > 2 * bytes))
                break;
            bytes += next;
        }
        /* Only the latest run can wait for more segments. */
        if (*end - *first >= FEWEST || (*end - *first >= 2 && *end + FEWEST <= manifest->count))
            return true;
    }
    return false;
}
