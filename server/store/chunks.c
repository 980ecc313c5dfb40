#include "server/store/chunks.h"

#include "server/store/layout.h"

#include <string.h>
#include <sys/statvfs.h>

enum { CHUNK_BYTES = 1 << 20 };

/* The seed covers the chunk's place, so a sound chunk in the wrong row fails too. */
static int64_t chunk_checksum(const ChunkRun *run, size_t start, const void *bytes, size_t size) {
    uint64_t seed = layout_seed(layout_seed(0, run->version), run->label);
    return layout_checksum(seed + start, bytes, size);
}

static bool is_cancelled(const ChunkRun *run, Error *error) {
    const Job *job = run->job;
    return job && job->cancelled && job->cancelled(job->context) &&
           !error_set(error, ERROR_CANCELLED, "The work was cancelled.");
}

bool chunks_write(const ChunkRun *run, const char *data, size_t size, Error *error) {
    for (size_t start = 0; start < size; start += CHUNK_BYTES) {
        size_t length = size - start < CHUNK_BYTES ? size - start : CHUNK_BYTES;
        int64_t checksum = chunk_checksum(run, start, data + start, length);
        if (is_cancelled(run, error) ||
            !sql_run(run->db, run->table->insert,
                     SQL_VALUES(SQL_TEXT(run->version), SQL_TEXT(run->label),
                                SQL_INTEGER(run->method), SQL_INTEGER(start), SQL_INTEGER(checksum),
                                SQL_BLOB(data + start, length)),
                     error))
            return false;
    }
    return true;
}

bool chunks_fail_damaged(const char *what, Error *error) {
    return error_set(error, ERROR_DAMAGED, "The stored lines are damaged (%s).", what);
}

bool chunks_read(const ChunkRun *run, char *data, size_t size, Error *error) {
    Query query = sql_query(
        run->db, run->table->select,
        SQL_VALUES(SQL_TEXT(run->version), SQL_TEXT(run->label), SQL_INTEGER(run->method)));
    size_t start = 0;
    bool sound = true, cancelled = false;
    while (sound && !cancelled && sql_row(&query)) {
        size_t length;
        const void *bytes = sql_blob(&query, 2, &length);
        sound = sql_integer(&query, 0) == (int64_t)start && length <= size - start &&
                sql_integer(&query, 1) == chunk_checksum(run, start, bytes, length);
        if (sound && data)
            memcpy(data + start, bytes, length);
        start += length;
        cancelled = is_cancelled(run, error);
    }
    if (!sql_end(&query, error) || cancelled)
        return false;
    if (sound && start == 0 && run->table->optional)
        return error_set(error, ERROR_NOT_FOUND, "No such %s is stored.", run->table->optional);
    if (!sound)
        return chunks_fail_damaged("a chunk fails its checksum", error);
    return start == size || chunks_fail_damaged("a chunk is missing", error);
}

/* New pages go to the log and then to the database. Were only the first to fit, the disk would be
 * left too full even for a delete. */
bool chunks_check_space(const Database *database, size_t bytes, Error *error) {
    enum { MARGIN = 256 << 10, MEGABYTE = 1 << 20 };
    struct statvfs disk;
    if (fstatvfs(database->lock_file, &disk) != 0 || disk.f_blocks == 0)
        return true;
    double available = (double)disk.f_bavail * (double)disk.f_frsize;
    /* Twice the bytes, and a hundredth more for the headers of pages and rows. */
    double needed = 2.02 * (double)bytes + MARGIN;
    return available >= needed ||
           error_set(error, ERROR_STORAGE,
                     "The disk that holds the database is too full: these lines need %.1f MB "
                     "while they are stored, and %.1f MB is free.",
                     needed / MEGABYTE, available / MEGABYTE);
}
