#include "server/datasets/changes.h"

#include "engine/base/minmax.h"
#include "server/datasets/edit.h"
#include "server/datasets/manifests.h"
#include "server/live/lines.h"
#include "server/live/merge.h"
#include "server/live/merge_policy.h"
#include "server/live/removal.h"

#include <stdlib.h>

/* Less than this is not worth giving back to the file system. */
enum { TIDY_BYTES = 4 << 20 };

/* The old summary, with its counts brought forward. */
static Summary count_forward(const Edit *edit, const ManifestHead *before) {
    Summary summary = edit->old->summary;
    const ManifestHead *after = &edit->after->head;
    summary.line_count = (uint32_t)max(summary.line_count + after->lines - before->lines, 1);
    if (!(edit->inherited.settings.resample > 0))
        summary.point_count =
            (uint64_t)max((int64_t)summary.point_count + after->points - before->points,
                          (int64_t)summary.line_count);
    return summary;
}

/* The bounds then hold every point, though those that went may leave them too wide. */
static void widen(Summary *summary, const Edit *edit, const Appended *appended) {
    Box *bounds = &summary->bounds;
    const Box *added = &appended->bounds;
    bounds->x0 = min(added->x0, bounds->x0);
    bounds->x1 = max(added->x1, bounds->x1);
    if (!edit->inherited.settings.normalize) {
        bounds->y0 = min(added->y0, bounds->y0);
        bounds->y1 = max(added->y1, bounds->y1);
    }
    if (summary->times) {
        summary->first_time = max(min(appended->first_time, summary->first_time), appended->cutoff);
        summary->last_time = max(appended->last_time, summary->last_time);
    } else {
        bounds->x0 = max(bounds->x0, appended->cutoff);
    }
}

static const Record *extend(Edit *edit, Addition *addition, Error *error) {
    if (addition->batch->rows.count == 0 && addition->retain == 0)
        return registry_find(edit->feeds->registry, edit->name, NULL, error);
    if (!edit_open(edit, error) ||
        !batch_check_fit(addition->batch, &edit->old->summary, &edit->inherited, error))
        return NULL;
    ManifestHead before = edit->after->head;
    edit->after->head.retain = addition->retain > 0 ? addition->retain : before.retain;
    if (!append_batch(edit->after, addition->batch, &edit->inherited, &addition->appended,
                      edit->job, error))
        return NULL;
    if (!addition->appended.is_change && edit->after->head.retain == before.retain)
        return record_retain(edit->old);
    Summary summary = count_forward(edit, &before);
    widen(&summary, edit, &addition->appended);
    return edit_commit(edit, &summary, "batch", error);
}

static bool write_report(Batch *batch, Summary *summary, Error *error) {
    free(summary->report);
    summary->report = report_write(&batch->report);
    return summary->report || error_memory(error);
}

/* `first` gets the report of how the batch was read. */
static bool open_afresh(Edit *edit, const Addition *addition, Summary *first, Error *error) {
    Batch *batch = addition->batch;
    if (!write_report(batch, first, error) || !inherited_open(&edit->inherited, first, NULL, error))
        return false;
    edit->after = manifest_copy(NULL, 1, error);
    if (!edit->after)
        return false;
    ManifestHead *head = &edit->after->head;
    head->flags = rows_choose_flags(batch, &edit->inherited);
    head->retain = addition->retain > 0 ? addition->retain : head->retain;
    return true;
}

static const Record *start(Edit *edit, Addition *addition, Error *error) {
    Batch *batch = addition->batch;
    Summary first = batch->summary;
    first.radius = RANKING_DEFAULT_RADIUS;
    Content content = {0};
    const Record *record = NULL;
    /* Adding the rows may skip some, or warn of them, so the report is written again. */
    if (open_afresh(edit, addition, &first, error) &&
        append_batch(edit->after, batch, &edit->inherited, &addition->appended, edit->job, error) &&
        write_report(batch, &first, error)) {
        edit->after->head.first_warnings = (int64_t)json_array_size(batch->report.warnings);
        /* Making its lines once shows that they can be made. */
        if (live_lines_create(edit->after, &first, &content, edit->job, error))
            record = edit_commit(edit, &content.summary, first.report, error);
    }
    if (record && content.lines.count == content.lines.point_count && !edit->inherited.options.id)
        report_warn(&batch->report, "A first batch with one point for each line shows little, yet "
                                    "later ones are read the same way. Check kind and read_as, and "
                                    "if either is wrong, start again with id, x, y and kind.");
    content_clear(&content);
    free(first.report);
    return record;
}

const Record *changes_add(Feeds *feeds, const char *name, const NameCondition *condition,
                          Addition *addition, Job *job, Error *error) {
    if (!registry_begin_change(feeds->registry, name, condition, &addition->existed, error))
        return NULL;
    Edit edit = {feeds, name, .job = job};
    const Record *record =
        (addition->existed && !addition->replaces ? extend : start)(&edit, addition, error);
    if (addition->replaces || (!record && error->kind == ERROR_STORAGE))
        store_tidy(feeds->registry->store);
    registry_end_change(feeds->registry);
    edit_clear(&edit);
    return record;
}

bool changes_remove_line(Feeds *feeds, const char *name, const NameCondition *condition,
                         const char *id, Job *job, Error *error) {
    if (!registry_begin_change(feeds->registry, name, condition, NULL, error))
        return false;
    Edit edit = {feeds, name, .job = job};
    const Record *record = NULL;
    if (edit_open(&edit, error)) {
        ManifestHead before = edit.after->head;
        if (manifest_has(edit.after, MANIFEST_UPLOADED))
            inherited_drop_transforms(&edit.inherited);
        if (removal_apply(edit.after, id, edit.inherited.settings.gap, job, error)) {
            Summary summary = count_forward(&edit, &before);
            record = edit_commit(&edit, &summary, id, error);
            store_tidy(feeds->registry->store);
        }
    }
    registry_end_change(feeds->registry);
    edit_clear(&edit);
    record_release(record);
    return record != NULL;
}

/* Where the entries that were merged are now, if all of them still are. */
static bool find_again(const Manifest *manifest, const ManifestEntry *merged, size_t count,
                       size_t *first) {
    for (*first = 0; *first + count <= manifest->count; ++*first)
        if (manifest->entries[*first].number == merged->number)
            return manifest->entries[*first + count - 1].number == merged[count - 1].number;
    return false;
}

/* Batches may have come meanwhile, and raised the floors. The last entry's is the lowest, and any
 * more that the others had was applied in the merge. */
static bool install(Feeds *feeds, const Record *source, const ManifestEntry *merged, size_t count,
                    const Segment *segment, Job *job, Error *error) {
    if (!registry_begin_change(feeds->registry, source->name, NULL, NULL, error))
        return false;
    Edit edit = {feeds, source->name, .job = job};
    const Record *now = registry_find(feeds->registry, source->name, NULL, error);
    bool ok = now && now->live.feed == source->live.feed && edit_open(&edit, error);
    record_release(now);
    size_t first;
    if (ok && find_again(edit.after, merged, count, &first)) {
        size_t before = manifest_bytes(edit.after);
        manifest_replace(edit.after, first, first + count, segment_retain(segment),
                         edit.after->entries[first + count - 1].floor);
        bool shrinks = manifest_bytes(edit.after) < before - before / 8;
        ok = edit_commit_merge(&edit, error);
        /* Otherwise the next batches take the pages that were freed. */
        if (!ok || (shrinks && before > TIDY_BYTES))
            store_tidy(feeds->registry->store);
    }
    registry_end_change(feeds->registry);
    edit_clear(&edit);
    return ok;
}

bool changes_merge(Feeds *feeds, const char *name, Job *job, Error *error) {
    const Record *record = registry_find(feeds->registry, name, NULL, error);
    CacheHandle *handle = NULL;
    const Manifest *manifest = record && record->live.feed
                                   ? manifests_acquire(feeds->registry, record, &handle, job, error)
                                   : NULL;
    size_t first, end;
    bool ok = manifest != NULL;
    if (manifest && merge_policy_choose(manifest, &first, &end)) {
        const Segment *segment = merge_segments(manifest, first, end, job, error);
        ok = segment &&
             install(feeds, record, manifest->entries + first, end - first, segment, job, error);
        segment_release(segment);
    }
    cache_release(handle);
    record_release(record);
    return ok;
}
