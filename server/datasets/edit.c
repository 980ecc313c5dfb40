#include "server/datasets/edit.h"

#include "engine/base/serial.h"
#include "server/base/array.h"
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
        edit->before = snapshot_manifest(registry, edit->old, &edit->handle, edit->job, error);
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
    bool ok =
        bytes_text(&text, edit->upload ? edit->old->summary.report : "") || error_memory(error);
    hash = XXH3_128bits(text.data, text.size);
    snprintf(version, STORE_VERSION_SIZE, "%016" PRIx64 "%016" PRIx64, (uint64_t)hash.high64,
             (uint64_t)hash.low64);
    bytes_clear(&text);
    return ok;
}

static const Record *next_record(const Edit *edit, const SegmentsChange *change,
                                 const Summary *summary, const char *cause, Error *error) {
    Live live = edit->before ? edit->old->live : (Live){.feed = serial_next()};
    live.manifest = serial_next();
    if (!cause)
        return record_create_live(edit->name, edit->old->version, edit->old->stored, summary, live,
                                  error);
    live = (Live){live.feed, live.manifest, live.manifest, edit->after->head.retain,
                  .is_provisional = edit->old != NULL};
    char version[STORE_VERSION_SIZE];
    return chain_version(edit, change, cause, version, error)
               ? record_create_live(edit->name, version, time(NULL), summary, live, error)
               : NULL;
}

typedef struct {
    Edit *edit;
    SegmentsChange change;
} Commit;

/* The new manifest is in memory before any request can ask for it. The old one goes first, since
 * the cache would count the segments that they share twice. */
static bool write_change(void *context, Store *store, Error *error) {
    Commit *commit = context;
    Edit *edit = commit->edit;
    Registry *registry = edit->feeds->registry;
    if (!store_change_segments(store, &commit->change, edit->job, error))
        return false;
    if (edit->before)
        cache_forget(registry->cache, FEED_MANIFEST,
                     &(FeedKey){edit->old->live.feed, edit->old->live.manifest}, sizeof(FeedKey));
    snapshot_keep_manifest(registry, commit->change.record, edit->after);
    edit->after = NULL;
    return true;
}

const Record *edit_commit(Edit *edit, const Summary *summary, const char *cause, Error *error) {
    Commit commit = {edit,
                     {.replaces = !edit->old,
                      .is_durable = cause != NULL,
                      .upload_version = edit->after->upload}};
    SegmentsChange *change = &commit.change;
    const Record *record = change->record = describe_change(edit, change, error)
                                                ? next_record(edit, change, summary, cause, error)
                                                : NULL;
    bool ok = record && registry_commit(edit->feeds->registry, edit->name, record, write_change,
                                        &commit, error);
    bytes_clear(&change->manifest);
    bytes_clear(&change->added.bytes);
    free(change->dropped);
    if (!ok) {
        record_release(record);
        return NULL;
    }
    Error ignored; /* the first request then waits for new scores */
    if (edit->upload)
        snapshot_keep_scores(edit->feeds, record, edit->upload, NULL, &ignored);
    feeds_ask_for(edit->feeds, record, CHORE_MERGE);
    if (cause)
        feeds_ask_for(edit->feeds, record, CHORE_SCORE);
    return record;
}
