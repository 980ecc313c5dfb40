#include "server/store/chunks.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"

#include <stdlib.h>
#include <sys/statvfs.h>

enum { CHUNK_BYTES = 1 << 20 };

/* A thread takes this many together, so that two seldom wait for the same fresh huge page. */
enum { CHUNKS_IN_TASK = 8 };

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

bool chunks_write(const ChunkRun *run, const char *data, size_t start, size_t end, Error *error) {
    for (; start < end; start += CHUNK_BYTES) {
        size_t length = min(end - start, (size_t)CHUNK_BYTES);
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

bool chunks_fail_malformed(Error *error) {
    return chunks_fail_damaged("they are malformed", error);
}

static bool fail_checksum(Error *error) {
    return chunks_fail_damaged("a chunk fails its checksum", error);
}

typedef struct {
    int64_t row, checksum;
    size_t start, size;
    bool is_read;
} Chunk;

/* One call of chunks_read. */
typedef struct {
    const ChunkRun *run;
    char *data;
    Chunk *chunks;
    size_t count, capacity;
} RunRead;

/* Finds the chunks, which must cover `size` bytes exactly. */
static bool list_chunks(RunRead *read, size_t size, Error *error) {
    const ChunkRun *run = read->run;
    Query query = sql_query(
        run->db, run->table->select,
        SQL_VALUES(SQL_TEXT(run->version), SQL_TEXT(run->label), SQL_INTEGER(run->method)));
    size_t start = 0;
    bool ok = true;
    while (ok && sql_row(&query)) {
        Chunk chunk = {sql_integer(&query, 0), sql_integer(&query, 2), start,
                       .size = (size_t)sql_integer(&query, 3)};
        bool fits = sql_integer(&query, 1) == (int64_t)start && chunk.size <= size - start &&
                    sql_integer(&query, 4);
        ok = (fits || fail_checksum(error)) &&
             array_reserve(&read->chunks, &read->capacity, read->count + 1, sizeof chunk, error);
        if (ok)
            read->chunks[read->count++] = chunk;
        start += chunk.size;
    }
    if (!sql_end(&query, error) || !ok)
        return false;
    if (start == 0 && run->table->optional)
        return error_set(error, ERROR_NOT_FOUND, "No such %s is stored.", run->table->optional);
    return start == size || chunks_fail_damaged("a chunk is missing", error);
}

static bool copy_chunk(const ChunkRun *run, sqlite3 *db, const Chunk *chunk, char *to,
                       Error *error) {
    sqlite3_blob *blob = NULL;
    int status = sqlite3_blob_open(db, "main", run->table->name, "bytes", chunk->row, 0, &blob);
    if (status == SQLITE_OK)
        status = sqlite3_blob_read(blob, to, (int)chunk->size, 0);
    bool ok = status == SQLITE_OK || sql_fail(db, status, error);
    sqlite3_blob_close(blob);
    return ok && (chunk->checksum == chunk_checksum(run, chunk->start, to, chunk->size) ||
                  fail_checksum(error));
}

/* Checks the numbers that lie wholly between these bytes. */
static bool check_numbers(const RunRead *read, size_t start, size_t end, Error *error) {
    size_t first = (start + sizeof(double) - 1) / sizeof(double), last = end / sizeof(double);
    return !read->run->are_valid || first >= last ||
           read->run->are_valid((const double *)(const void *)read->data + first, last - first) ||
           chunks_fail_malformed(error);
}

static bool read_chunk(const RunRead *read, sqlite3 *db, Chunk *chunk, Error *error) {
    chunk->is_read = copy_chunk(read->run, db, chunk, read->data + chunk->start, error) &&
                     check_numbers(read, chunk->start, chunk->start + chunk->size, error);
    return chunk->is_read;
}

/* Another connection may see a later database, where a row is gone or is another chunk's, which
 * its checksum shows. So a chunk that fails is left to the run's own connection. */
static bool read_some(void *argument, size_t index, int slot) {
    const RunRead *read = argument;
    Database *database = read->run->database;
    Error ignored;
    sqlite3 *db = slot ? database_begin_read(database, READ_HELPING, &ignored) : read->run->db;
    size_t end = min((index + 1) * CHUNKS_IN_TASK, read->count);
    bool ok = db != NULL;
    for (size_t i = index * CHUNKS_IN_TASK; ok && i < end; i++)
        ok = read_chunk(read, db, &read->chunks[i], &ignored);
    return slot && db ? database_end_read(database, db, ok) : ok;
}

static bool proceed(void *context, size_t started) {
    (void)started;
    Error ignored;
    return !is_cancelled(((const RunRead *)context)->run, &ignored);
}

static bool read_chunks(RunRead *read, Error *error) {
    const ChunkRun *run = read->run;
    if (run->database && run->job && read->count > CHUNKS_IN_TASK)
        pool_run(run->job->pool,
                 &(Tasks){read_some, read, (read->count - 1) / CHUNKS_IN_TASK + 1, proceed, read});
    for (Chunk *chunk = read->chunks; chunk < read->chunks + read->count; chunk++)
        if (!chunk->is_read &&
            (is_cancelled(run, error) || !read_chunk(read, run->db, chunk, error)))
            return false;
    /* The format lets a chunk start within a number. */
    for (const Chunk *chunk = read->chunks; chunk < read->chunks + read->count; chunk++) {
        size_t within = chunk->start % sizeof(double), start = chunk->start - within;
        if (within && !check_numbers(read, start, start + sizeof(double), error))
            return false;
    }
    return true;
}

static bool check_chunks(const RunRead *read, Error *error) {
    char *bytes = NULL;
    size_t capacity = 0;
    bool ok = true;
    for (const Chunk *chunk = read->chunks; ok && chunk < read->chunks + read->count; chunk++)
        ok = !is_cancelled(read->run, error) &&
             array_reserve(&bytes, &capacity, chunk->size + 1, 1, error) &&
             copy_chunk(read->run, read->run->db, chunk, bytes, error);
    free(bytes);
    return ok;
}

bool chunks_read(const ChunkRun *run, void *data, size_t size, Error *error) {
    RunRead read = {run, .data = data};
    bool ok = list_chunks(&read, size, error) &&
              (read.count == 0 || (data ? read_chunks(&read, error) : check_chunks(&read, error)));
    free(read.chunks);
    return ok;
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
