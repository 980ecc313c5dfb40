#include "server/datasets/edit.h"

#include "engine/base/serial.h"
#include "server/base/array.h"
#include "server/datasets/lag.h"
#include "server/datasets/manifests.h"
#include "server/datasets/plain.h"
#include "server/live/encoding.h"
#include "server/live/upload.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <xxhash.h>

static bool open_manifest(Edit *edit, Error *error) {
    Registry *registry = edit->feeds->registry;
    if (edit->old->live.feed) {
        edit->before = manifests_acquire(registry, edit->old, &edit->handle, edit->job, error);
        edit->after = edit->before ? manifest_copy(edit->before, 1, error) : NULL;
    } else if ((edit->upload =
                    plain_open(registry, edit->old, registry->store, edit->job, error))) {
        edit->after = upload_manifest(&edit->upload->content, edit->old->version, &edit->inherited,
                                      edit->job, error);
    }
    return edit->after != NULL;
}

bool edit_open(Edit *edit, Error *error) {
    edit->old = registry_find(edit->feeds->registry, edit->name, NULL, error);
    if (!edit->old || !inherited_open(&edit->inherited, &edit->old->summary, NULL, error))
        return false;
    if (open_manifest(edit, error))
        return true;
    Error cause = *error;
    return (cause.kind == ERROR_NOT_FOUND || cause.kind == ERROR_DAMAGED) &&
           registry_fail_damaged(edit->name, cause.message, error);
}

void edit_clear(Edit *edit) {
    inherited_clear(&edit->inherited);
    manifest_destroy(edit->after);
    cache_release(edit->handle);
    dataset_release(edit->upload);
    record_release(edit->old);
}

static bool has_number(const Manifest *manifest, int64_t number) {
    for (size_t i = 0; manifest && i < manifest->count; i++)
        if (manifest->entries[i].number == number)
            return true;
    return false;
}

/* An edit adds at most one segment, which has the latest number. */
static bool describe_change(const Edit *edit, SegmentsChange *change, Error *error) {
    const Manifest *before = edit->before, *after = edit->after;
    if (!array_resize(&change->dropped, before ? before->count : 0, sizeof *change->dropped, error))
        return false;
    for (size_t i = 0; before && i < before->count; i++)
        if (!has_number(after, before->entries[i].number))
            change->dropped[change->dropped_count++] = before->entries[i].number;
    change->upload_version = after->upload;
    change->added.number = after->head.next_segment - 1;
    for (const ManifestEntry *entry = after->entries; entry < after->entries + after->count;
         entry++)
        if (entry->number == change->added.number &&
            !encoding_write_segment(entry->segment, &change->added.bytes, error))
            return false;
    return encoding_write_manifest(after, &change->manifest, error);
}

/* A version hashes all that led to it, so it stands for the same lines wherever it is met. */
static bool chain_version(const Edit *edit, const SegmentsChange *change, const char *cause,
                          char version[STORE_VERSION_SIZE], Error *error) {
    XXH128_hash_t hash = XXH3_128bits(change->added.bytes.data, change->added.bytes.size);
    Bytes text = {0};
    bytes_format(&text, "%s %s %a %" PRIx64 " %016" PRIx64 "%016" PRIx64 " %s", edit->name,
                 edit->old ? edit->old->version : "", edit->after->head.retain,
                 (uint64_t)edit->after->head.flags, (uint64_t)hash.high64, (uint64_t)hash.low64,
                 cause);
    /* The report has the options. */
    bool ok = bytes_text(&text, edit->old && edit->upload ? edit->old->summary.report : "") ||
              error_memory(error);
    hash = XXH3_128bits(text.data, text.size);
    snprintf(version, STORE_VERSION_SIZE, "%016" PRIx64 "%016" PRIx64, (uint64_t)hash.high64,
             (uint64_t)hash.low64);
    bytes_clear(&text);
    return ok;
}

typedef struct {
    Edit *edit;
    SegmentsChange change;
} Commit;

/* The new manifest is in memory before any request can ask for it. */
static bool write_change(void *context, Store *store, Error *error) {
    Commit *commit = context;
    Edit *edit = commit->edit;
    if (!store_change_segments(store, &commit->change, edit->job, error))
        return false;
    manifests_replace(edit->feeds->registry, edit->before ? edit->old : NULL, commit->change.record,
                      edit->after);
    edit->after = NULL;
    return true;
}

/* Clears the change but for its record, which is NULL if it could not be made. */
static bool finish(Commit *commit, Error *error) {
    SegmentsChange *change = &commit->change;
    Feeds *feeds = commit->edit->feeds;
    bool ok = change->record && registry_commit(feeds->registry, commit->edit->name, change->record,
                                                write_change, commit, error);
    if (ok)
        feeds_ask_for(feeds, change->record, CHORE_MERGE);
    bytes_clear(&change->manifest);
    bytes_clear(&change->added.bytes);
    free(change->dropped);
    return ok;
}

const Record *edit_commit(Edit *edit, const Summary *summary, const char *cause, Error *error) {
    Commit commit = {edit, {.replaces = !edit->old, .is_durable = true}};
    uint64_t feed = edit->old && edit->before ? edit->old->live.feed : serial_next(),
             sequence = serial_next();
    Live live = {feed, sequence, sequence, edit->after->head.retain,
                 .is_provisional = edit->old != NULL};
    char version[STORE_VERSION_SIZE];
    if (describe_change(edit, &commit.change, error) &&
        chain_version(edit, &commit.change, cause, version, error))
        commit.change.record =
            record_create_live(edit->name, version, time(NULL), summary, live, error);
    const Record *record = commit.change.record;
    if (!finish(&commit, error)) {
        record_release(record);
        return NULL;
    }
    /* If this fails, the first request waits for new scores. */
    if (edit->upload)
        lag_start(edit->feeds, record, edit->upload, &(Error){0});
    feeds_ask_for(edit->feeds, record, CHORE_SCORE);
    return record;
}

bool edit_commit_merge(Edit *edit, Error *error) {
    Commit commit = {edit, {.is_durable = false}};
    const Record *old = edit->old;
    Live live = old->live;
    live.manifest = serial_next();
    if (describe_change(edit, &commit.change, error))
        commit.change.record =
            record_create_live(old->name, old->version, old->stored, &old->summary, live, error);
    bool ok = finish(&commit, error);
    record_release(commit.change.record);
    return ok;
}
