#include "server/store/segments.h"

#include "server/base/array.h"
#include "server/store/chunks.h"
#include "server/store/lines.h"
#include "server/store/names.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A run's version is the dataset's name, and its label the segment's number. */
static const ChunkTable SEGMENTS = {
    "segment", CHUNKS_SELECT " FROM segment WHERE name = ? AND number = ? AND ? = 0 ORDER BY start",
    "INSERT INTO segment VALUES (?1, ?2, ?4, ?5, ?6)", NULL};

enum { NUMBER_SIZE = 24 };

static ChunkRun segment_run(sqlite3 *db, const char *name, int64_t number, char label[NUMBER_SIZE],
                            Job *job) {
    snprintf(label, NUMBER_SIZE, "%" PRId64, number);
    return (ChunkRun){db, &SEGMENTS, name, label, .job = job};
}

static int64_t manifest_checksum(const Record *record, const char *upload, const Bytes *bytes) {
    uint64_t seed = layout_seed(layout_seed(layout_seed(0, record->name), record->version), upload);
    return layout_checksum(seed, bytes->data, bytes->size);
}

/* The version and the upload that the name has in the store. Each is empty if there is none. */
static bool read_versions(sqlite3 *db, const char *name, char version[STORE_VERSION_SIZE],
                          char upload[STORE_VERSION_SIZE], Error *error) {
    Query query = sql_query(
        db, "SELECT version, upload FROM dataset LEFT JOIN manifest USING (name) WHERE name = ?",
        SQL_VALUES(SQL_TEXT(name)));
    bool found = sql_row(&query);
    snprintf(version, STORE_VERSION_SIZE, "%s", found ? sql_text(&query, 0) : "");
    snprintf(upload, STORE_VERSION_SIZE, "%s", found ? sql_text(&query, 1) : "");
    return sql_end(&query, error);
}

static bool write_manifest(sqlite3 *db, const SegmentsChange *change, Error *error) {
    const Record *record = change->record;
    const Bytes *bytes = &change->manifest;
    return sql_run(db, "REPLACE INTO manifest VALUES (?, nullif(?, ''), nullif(?, 0), ?, ?)",
                   SQL_VALUES(SQL_TEXT(record->name), SQL_TEXT(change->upload_version),
                              SQL_REAL(isinf(record->live.retain) ? 0 : record->live.retain),
                              SQL_INTEGER(manifest_checksum(record, change->upload_version, bytes)),
                              SQL_BLOB(bytes->data, bytes->size)),
                   error);
}

/* What is dropped goes first, so that the new segment takes its pages. */
static bool write_change(Database *database, const SegmentsChange *change, Job *job, Error *error) {
    sqlite3 *db = database->writer;
    const Record *record = change->record;
    char version[STORE_VERSION_SIZE], upload[STORE_VERSION_SIZE], label[NUMBER_SIZE];
    Shape shape = layout_shape_of_summary(&record->summary);
    if (!layout_shape_is_valid(&shape))
        return error_set(error, ERROR_INTERNAL,
                         "The summary is malformed, and nothing was stored.");
    bool ok = (!change->replaces || names_remove(database, record->name, "", error)) &&
              read_versions(db, record->name, version, upload, error) &&
              (strcmp(version, record->version) == 0 ||
               lines_write_shape(db, record->version, &shape, error)) &&
              names_write(db, record, error) && write_manifest(db, change, error) &&
              sql_run(db, "DELETE FROM content WHERE version IN (?, ?) AND" NAMES_UNUSED,
                      SQL_VALUES(SQL_TEXT(version), SQL_TEXT(upload)), error);
    for (size_t i = 0; ok && i < change->dropped_count; i++)
        ok = sql_run(db, "DELETE FROM segment WHERE name = ? AND number = ?",
                     SQL_VALUES(SQL_TEXT(record->name), SQL_INTEGER(change->dropped[i])), error);
    ChunkRun run = segment_run(db, record->name, change->added.number, label, job);
    return ok && chunks_write(&run, change->added.bytes.data, 0, change->added.bytes.size, error);
}

bool segments_change(Database *database, const SegmentsChange *change, Job *job, Error *error) {
    double started = clock_seconds();
    sqlite3 *db = database_begin_write(
        database, change->is_durable ? WRITE_DURABLE_AND_SMALL : WRITE_LOSABLE, error);
    bool ok =
        db && database_end_write(database,
                                 chunks_check_space(database, change->added.bytes.size, error) &&
                                     write_change(database, change, job, error),
                                 error);
    job_record(job, "store", started);
    return ok;
}

static bool read_manifest(sqlite3 *db, const Record *record, StoredSegments *stored, Error *error) {
    char version[STORE_VERSION_SIZE];
    if (!read_versions(db, record->name, version, stored->upload_version, error))
        return false;
    if (strcmp(version, record->version) != 0)
        return error_set(error, ERROR_NOT_FOUND, "No such lines are stored.");
    Query query = sql_query(db, "SELECT checksum, bytes FROM manifest WHERE name = ?",
                            SQL_VALUES(SQL_TEXT(record->name)));
    bool sound = false;
    if (sql_row(&query)) {
        size_t size;
        const void *bytes = sql_blob(&query, 1, &size);
        sound = bytes_append(&stored->manifest, bytes, size) &&
                sql_integer(&query, 0) ==
                    manifest_checksum(record, stored->upload_version, &stored->manifest);
    }
    return sql_end(&query, error) && (!stored->manifest.failed || error_memory(error)) &&
           (sound || chunks_fail_damaged("their list of segments fails its checksum", error));
}

static bool read_segments(sqlite3 *db, const char *name, StoredSegments *stored, Job *job,
                          Error *error) {
    Query query = sql_query(
        db, "SELECT number, sum(length(bytes)) FROM segment WHERE name = ? GROUP BY number",
        SQL_VALUES(SQL_TEXT(name)));
    size_t capacity = 0;
    bool ok = true;
    while (ok && sql_row(&query) &&
           (ok = array_reserve(&stored->items, &capacity, stored->count + 1, sizeof *stored->items,
                               error))) {
        StoredSegment *item = &stored->items[stored->count++];
        size_t size = (size_t)sql_integer(&query, 1);
        char label[NUMBER_SIZE];
        *item = (StoredSegment){.number = sql_integer(&query, 0)};
        ChunkRun run = segment_run(db, name, item->number, label, job);
        ok = (bytes_reserve(&item->bytes, size) || error_memory(error)) &&
             chunks_read(&run, item->bytes.data, size, error);
        item->bytes.size = size;
    }
    return sql_end(&query, error) && ok;
}

bool segments_load(Database *database, const Record *record, StoredSegments *stored, Job *job,
                   Error *error) {
    *stored = (StoredSegments){0};
    double started = clock_seconds();
    sqlite3 *db = database_begin_read(database, READ_LONG, error);
    bool ok = db && database_end_read(database, db,
                                      read_manifest(db, record, stored, error) &&
                                          (!stored->upload_version[0] ||
                                           lines_read(database, db, stored->upload_version,
                                                      &stored->upload, job, error)) &&
                                          read_segments(db, record->name, stored, job, error));
    job_record(job, "load", started);
    return ok;
}
