#include "server/live/merge.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"

#include <stdlib.h>

enum { TASK_ROWS = 1 << 17 };

typedef struct {
    const ManifestEntry *entries;
    size_t count;
    bool is_keyed;
    Segment *merged;
    uint32_t *start; /* by line: where its rows go, with room for those that will be replaced */
    uint32_t task_lines;
} Merge;

typedef struct {
    Listing *items;
    size_t count;
} Listings;

/* Adds the lines of an earlier entry to those of later ones, keeping the order of their numbers. */
static bool list_earlier(Listings *later, const ManifestEntry *entry, Error *error) {
    const Segment *segment = entry->segment;
    uint32_t count = segment_line_count(segment), line = 0;
    Listings all = {0};
    if (!array_resize(&all.items, later->count + count, sizeof *all.items, error))
        return false;
    for (size_t i = 0; i <= later->count; i++) {
        int64_t number = i < later->count ? listing_line(later->items[i])->number : INT64_MAX;
        for (; line < count && segment->lines[line].number <= number; line++)
            if (segment->lines[line].number < number)
                all.items[all.count++] = (Listing){entry, line};
        if (i < later->count)
            all.items[all.count++] = later->items[i];
    }
    free(later->items);
    *later = all;
    return true;
}

static bool add_lines(const Merge *merge, Error *error) {
    Listings latest = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < merge->count; i++)
        ok = segment_add_columns(merge->merged, &merge->entries[i].segment->rows, error) &&
             list_earlier(&latest, &merge->entries[merge->count - 1 - i], error);
    for (size_t i = 0; ok && i < latest.count; i++) {
        Listing listing = latest.items[i];
        const Builder *source = &listing.entry->segment->rows;
        SegmentLine line = *listing_line(listing);
        line.newest_point =
            line.newest_point >= listing.entry->floor ? line.newest_point : -INFINITY;
        ok = !listing_is_alive(listing) ||
             (segment_add_line(merge->merged, name_table_at(&source->ids, listing.line), line,
                               error) &&
              segment_add_attributes(merge->merged, source, listing.line, NULL, error));
    }
    free(latest.items);
    return ok;
}

/* Merges later rows into a line's own, from the back, so the cost follows how far they overlap. */
static void weave_rows(Merge *merge, uint32_t line, const Segment *later, size_t first,
                       size_t end) {
    Builder *rows = &merge->merged->rows;
    const double *own_keys = segment_keys(merge->merged), *keys = segment_keys(later);
    size_t start = merge->start[line], own = start + rows->pending[line].size;
    size_t top = own + end - first, place = top;
    while (merge->is_keyed && end > first && own > start && own_keys[own - 1] >= keys[first]) {
        if (own_keys[own - 1] > keys[end - 1])
            builder_move_points(rows, --place, rows, --own, 1);
        else if (own_keys[own - 1] < keys[end - 1])
            builder_move_points(rows, --place, &later->rows, --end, 1);
        else if (isnan(later->rows.y[end - 1]))
            end--;
        else
            own--;
    }
    builder_move_points(rows, own, &later->rows, first, end - first);
    own += end - first;
    if (own < place)
        builder_move_points(rows, own, rows, place, top - place);
    rows->pending[line].size = (uint32_t)(own + top - place - start);
}

/* Lines are gone through twice: first only to count their rows, with `start` NULL. */
static void gather(Merge *merge, uint32_t first_line, uint32_t end_line) {
    const SegmentLine *lines = merge->merged->lines;
    for (const ManifestEntry *entry = merge->entries; entry < merge->entries + merge->count;
         entry++) {
        const Segment *segment = entry->segment;
        uint32_t own = segment_find_number(segment, lines[first_line].number),
                 count = segment_line_count(segment);
        for (uint32_t line = first_line; line < end_line; line++) {
            while (own < count && segment->lines[own].number < lines[line].number)
                own++;
            if (own == count || segment->lines[own].number != lines[line].number)
                continue;
            uint32_t end = segment->first_row[own + 1];
            uint32_t first = merge->is_keyed ? segment_find_key(segment, own, entry->floor)
                                             : segment->first_row[own];
            if (merge->start)
                weave_rows(merge, line, segment, first, end);
            else
                merge->merged->rows.pending[line].size += end - first;
        }
    }
}

static bool gather_task(void *argument, size_t task, int slot) {
    (void)slot;
    Merge *merge = argument;
    size_t first = task * merge->task_lines;
    gather(merge, (uint32_t)first,
           (uint32_t)min(first + merge->task_lines, segment_line_count(merge->merged)));
    return true;
}

static bool add_rows(Merge *merge, Job *job, Error *error) {
    Builder *rows = &merge->merged->rows;
    size_t count = rows->pending_count, room = 0;
    if (count == 0)
        return true;
    gather(merge, 0, (uint32_t)count);
    if (!array_resize(&merge->start, count, sizeof *merge->start, error))
        return false;
    for (size_t line = 0; line < count; line++) {
        merge->start[line] = (uint32_t)room;
        room += rows->pending[line].size;
        rows->pending[line].size = 0;
    }
    merge->task_lines = (uint32_t)min(TASK_ROWS * count / (room + 1) + 1, count);
    if (!builder_reserve(rows, room, error) ||
        !job_run(job, "merge", (count - 1) / max(merge->task_lines, 1) + 1, gather_task, merge,
                 error))
        return false;
    for (size_t line = 0; line < count; line++) {
        if (rows->count < merge->start[line])
            builder_move_points(rows, rows->count, rows, merge->start[line],
                                rows->pending[line].size);
        rows->count += rows->pending[line].size;
    }
    return true;
}

Segment *merge_segments(const Manifest *manifest, size_t first, size_t end, Job *job,
                        Error *error) {
    Merge merge = {manifest->entries + first, end - first, manifest_has(manifest, MANIFEST_KEYED),
                   .merged = segment_create(manifest_has(manifest, MANIFEST_TIMED), error)};
    bool ok = merge.merged && add_lines(&merge, error) && add_rows(&merge, job, error) &&
              segment_seal(merge.merged, error);
    free(merge.start);
    if (ok)
        return merge.merged;
    segment_release(merge.merged);
    return NULL;
}
