#include "server/live/manifest.h"

#include <stdlib.h>

Manifest *manifest_copy(const Manifest *source, size_t more, Error *error) {
    size_t count = source ? source->count : 0;
    Manifest *manifest = calloc(1, sizeof *manifest + (count + more) * sizeof(ManifestEntry));
    if (!manifest) {
        error_memory(error);
        return NULL;
    }
    if (source)
        memcpy(manifest, source, sizeof *manifest + count * sizeof(ManifestEntry));
    else
        manifest->head = (ManifestHead){.next_segment = MANIFEST_UPLOAD + 1, .retain = INFINITY};
    for (size_t i = 0; i < count; i++)
        segment_retain(manifest->entries[i].segment);
    return manifest;
}

void manifest_destroy(void *manifest) {
    Manifest *dying = manifest;
    for (size_t i = 0; dying && i < dying->count; i++)
        segment_release(dying->entries[i].segment);
    free(dying);
}

void manifest_replace(Manifest *manifest, size_t first, size_t end, const Segment *segment,
                      double floor) {
    ManifestEntry *entries = manifest->entries;
    for (size_t i = first; i < end; i++) {
        if (entries[i].number == MANIFEST_UPLOAD)
            memset(manifest->upload, 0, sizeof manifest->upload);
        segment_release(entries[i].segment);
    }
    size_t rest = first + (segment != NULL);
    memmove(entries + rest, entries + end, (manifest->count - end) * sizeof *entries);
    manifest->count = rest + manifest->count - end;
    if (segment)
        entries[first] = (ManifestEntry){segment, manifest->head.next_segment++, floor};
}

size_t manifest_bytes(const Manifest *manifest) {
    size_t bytes = sizeof *manifest;
    for (size_t i = 0; i < manifest->count; i++)
        bytes += sizeof(ManifestEntry) + segment_bytes(manifest->entries[i].segment);
    return bytes;
}

size_t manifest_rows(const Manifest *manifest) {
    size_t rows = 0;
    for (size_t i = 0; i < manifest->count; i++)
        rows += manifest->entries[i].segment->rows.count;
    return rows;
}

Listing manifest_find_id(const Manifest *manifest, Cell id) {
    for (size_t i = manifest->count; i-- > 0;) {
        uint32_t line = name_table_find(&manifest->entries[i].segment->rows.ids, id);
        if (line != NAME_ABSENT)
            return (Listing){&manifest->entries[i], line};
    }
    return (Listing){0};
}
