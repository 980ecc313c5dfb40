#include "server/live/encoding.h"

#include "server/base/array.h"
#include "server/live/upload.h"

#include <stdlib.h>

typedef struct {
    int64_t number;
    double floor;
} StoredEntry;

/* What a line has beside its SegmentLine. */
typedef struct {
    uint32_t size, group;
} StoredLine;

static void write_count(Bytes *bytes, uint64_t count) {
    bytes_append(bytes, &count, sizeof count);
}

static void write_names(Bytes *bytes, const NameTable *table) {
    const Names *names = &table->names;
    write_count(bytes, names->count);
    if (names->count)
        bytes_append(bytes, names->text, names->offset[names->count]);
}

bool encoding_write_segment(const Segment *segment, Bytes *bytes, Error *error) {
    const Builder *rows = &segment->rows;
    const Kept *kept = &rows->kept;
    uint32_t count = segment_line_count(segment);
    bytes_reserve(bytes, segment_bytes(segment));
    write_names(bytes, &rows->ids);
    write_names(bytes, &rows->groups);
    write_names(bytes, &kept->names);
    write_names(bytes, &kept->texts);
    for (uint32_t line = 0; line < count; line++) {
        bytes_append(bytes, &segment->lines[line], sizeof(SegmentLine));
        bytes_append(bytes, &(StoredLine){rows->pending[line].size, rows->pending[line].group},
                     sizeof(StoredLine));
    }
    for (uint32_t column = 0; column < kept->names.names.count; column++) {
        write_count(bytes, kept->columns[column].optional);
        for (uint32_t line = 0; line < count; line++)
            bytes_append(bytes, &(uint32_t){kept_cell(kept, column, line)}, sizeof(uint32_t));
    }
    const double *arrays[] = {rows->x, rows->y, rows->time};
    for (int i = 0; rows->count && i < 2 + rows->has_times; i++)
        bytes_append(bytes, arrays[i], rows->count * sizeof(double));
    return !bytes->failed || error_memory(error);
}

bool encoding_write_manifest(const Manifest *manifest, Bytes *bytes, Error *error) {
    bytes_append(bytes, &manifest->head, sizeof manifest->head);
    for (size_t i = 0; i < manifest->count; i++)
        bytes_append(bytes, &(StoredEntry){manifest->entries[i].number, manifest->entries[i].floor},
                     sizeof(StoredEntry));
    return !bytes->failed || error_memory(error);
}

typedef struct {
    const char *next;
    size_t left;
    Error *error;
} Cursor;

static bool check(const Cursor *cursor, bool is_sound) {
    return is_sound || error_set(cursor->error, ERROR_DAMAGED,
                                 "The stored lines are damaged (a segment is malformed).");
}

static bool take(Cursor *cursor, void *value, size_t size) {
    if (!check(cursor, size <= cursor->left))
        return false;
    if (size)
        memcpy(value, cursor->next, size);
    cursor->next += size;
    cursor->left -= size;
    return true;
}

static bool take_names(Cursor *cursor, NameTable *table) {
    uint64_t count = 0;
    bool ok = take(cursor, &count, sizeof count);
    for (uint32_t i = 0, index; ok && i < count; i++) {
        size_t size = strnlen(cursor->next, cursor->left);
        ok = check(cursor, size < cursor->left) &&
             name_table_add(table, (Cell){cursor->next, (uint32_t)size}, &index, cursor->error) &&
             check(cursor, index == i);
        cursor->next += ok ? size + 1 : 0;
        cursor->left -= ok ? size + 1 : 0;
    }
    return ok;
}

static bool take_lines(Cursor *cursor, Segment *segment) {
    Builder *rows = &segment->rows;
    uint32_t count = rows->ids.names.count;
    bool ok = array_reserve(&segment->lines, &segment->line_capacity, count, sizeof(SegmentLine),
                            cursor->error);
    for (uint32_t i = 0, line; ok && i < count; i++) {
        StoredLine stored = {0};
        ok = take(cursor, &segment->lines[i], sizeof(SegmentLine)) &&
             take(cursor, &stored, sizeof stored) &&
             check(cursor,
                   (i == 0 || segment->lines[i].number > segment->lines[i - 1].number) &&
                       (stored.group == NAME_ABSENT || stored.group < rows->groups.names.count)) &&
             builder_open_line(rows, &line, cursor->error);
        if (ok)
            rows->pending[line] = (PendingLine){.size = stored.size, .group = stored.group};
        rows->count += stored.size;
    }
    return ok;
}

static bool take_column(Cursor *cursor, Kept *kept, Cell name, uint32_t line_count) {
    uint64_t optional = 0;
    uint32_t index;
    if (!take(cursor, &optional, sizeof optional) ||
        !kept_find_column(kept, name, optional, &index, cursor->error))
        return false;
    KeptColumn *column = &kept->columns[index];
    bool ok = array_resize(&column->cells, line_count, sizeof(uint32_t), cursor->error) &&
              take(cursor, column->cells, line_count * sizeof(uint32_t));
    column->capacity = ok ? line_count : 0;
    for (uint32_t line = 0; ok && line < line_count; line++)
        ok = check(cursor, !column->cells[line] ||
                               (column->cells[line] & KEPT_TEXT) - 1 < kept->texts.names.count);
    return ok;
}

static bool take_rows(Cursor *cursor, Builder *rows) {
    size_t size = rows->count * sizeof(double);
    if (!check(cursor, cursor->left == size * (2 + rows->has_times)) ||
        !builder_reserve(rows, rows->count, cursor->error))
        return false;
    bool is_sound = take(cursor, rows->x, size) && take(cursor, rows->y, size) &&
                    (!rows->has_times || take(cursor, rows->time, size));
    for (size_t row = 0; row < rows->count; row++)
        is_sound &= isnan(rows->y[row]) || (isfinite(rows->x[row]) && isfinite(rows->y[row]));
    return check(cursor, is_sound);
}

static Segment *read_segment(const Bytes *bytes, bool has_times, Error *error) {
    Segment *segment = segment_create(has_times, error);
    if (!segment)
        return NULL;
    Builder *rows = &segment->rows;
    Cursor cursor = {bytes->data, bytes->size, error};
    NameTable columns = {0};
    bool ok = take_names(&cursor, &rows->ids) && take_names(&cursor, &rows->groups) &&
              take_names(&cursor, &columns) && take_names(&cursor, &rows->kept.texts) &&
              take_lines(&cursor, segment);
    for (uint32_t column = 0; ok && column < columns.names.count; column++)
        ok = take_column(&cursor, &rows->kept, name_table_at(&columns, column),
                         segment_line_count(segment));
    name_table_clear(&columns);
    if (ok && take_rows(&cursor, rows) && segment_seal(segment, error))
        return segment;
    segment_release(segment);
    return NULL;
}

static Segment *find_segment(StoredSegments *stored, int64_t number, const Summary *dataset,
                             const Cursor *cursor) {
    Segment *segment = NULL;
    if (number == MANIFEST_UPLOAD && stored->upload_version[0]) {
        Inherited inherited;
        if (inherited_open(&inherited, dataset, NULL, cursor->error))
            segment = upload_segment(&stored->upload, &inherited, cursor->error);
        inherited_clear(&inherited);
        content_clear(&stored->upload);
        return segment;
    }
    for (StoredSegment *item = stored->items; item < stored->items + stored->count; item++) {
        if (item->number != number)
            continue;
        segment = read_segment(&item->bytes, dataset->times, cursor->error);
        bytes_clear(&item->bytes);
        return segment;
    }
    error_set(cursor->error, ERROR_DAMAGED, "The stored lines are damaged (a segment is missing).");
    return NULL;
}

Manifest *encoding_read_manifest(StoredSegments *stored, const Summary *dataset, Error *error) {
    Cursor cursor = {stored->manifest.data, stored->manifest.size, error};
    Manifest *manifest = manifest_copy(NULL, cursor.left / sizeof(StoredEntry), error);
    bool ok = manifest && take(&cursor, &manifest->head, sizeof manifest->head);
    while (ok && (cursor.left || manifest->count == 0)) {
        StoredEntry entry = {0};
        const Segment *segment = take(&cursor, &entry, sizeof entry)
                                     ? find_segment(stored, entry.number, dataset, &cursor)
                                     : NULL;
        ok = segment != NULL;
        if (ok)
            manifest->entries[manifest->count++] =
                (ManifestEntry){segment, entry.number, entry.floor};
    }
    if (!ok) {
        manifest_destroy(manifest);
        return NULL;
    }
    memcpy(manifest->upload, stored->upload_version, sizeof manifest->upload);
    return manifest;
}
