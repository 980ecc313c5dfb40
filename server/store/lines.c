#include "server/store/lines.h"

#include "server/store/chunks.h"

#include <string.h>

static const ChunkTable ARRAYS = {
    "chunk", CHUNKS_SELECT " FROM chunk WHERE version = ? AND array = ? AND ? = 0 ORDER BY start",
    "INSERT INTO chunk VALUES (?1, ?2, ?4, ?5, ?6)", NULL};
static const ChunkTable RANKINGS = {
    "ranking",
    CHUNKS_SELECT " FROM ranking WHERE version = ? AND options = ? AND method = ? ORDER BY start",
    "INSERT INTO ranking VALUES (?, ?, ?, ?, ?, ?)", "ranking"};

static ChunkRun array_run(sqlite3 *db, const char *version, const Array *array, Job *job) {
    return (ChunkRun){db, &ARRAYS, version, array->name, 0, job, .are_valid = array->are_valid};
}

static ChunkRun ranking_run(sqlite3 *db, const char *version, const char *options) {
    return (ChunkRun){db, &RANKINGS, version, options, .method = RANKING_METHOD_VERSION};
}

static int64_t shape_checksum(const char *version, const Shape *shape) {
    return layout_checksum(layout_seed(0, version), shape, layout_shape_size(shape));
}

bool lines_read_shape(Query *query, int column, const char *version, Shape *shape) {
    column++; /* past the version */
    for (int i = 0; i < SHAPE_INTEGERS; i++)
        shape->integer[i] = sql_integer(query, column++);
    for (int i = 0; i < SHAPE_REALS; i++)
        shape->real[i] = sqlite3_column_double(query->statement, column++);
    int64_t checksum = sql_integer(query, column++);
    for (int i = 0; i < EXTRA_INTEGERS; i++)
        shape->extra_integer[i] = sql_integer(query, column++);
    for (int i = 0; i < EXTRA_REALS; i++)
        shape->extra_real[i] = sqlite3_column_double(query->statement, column++);
    return checksum == shape_checksum(version, shape) && layout_shape_is_valid(shape);
}

static bool read_shape(sqlite3 *db, const char *version, Shape *shape, Error *error) {
    Query query =
        sql_query(db, "SELECT * FROM content WHERE version = ?", SQL_VALUES(SQL_TEXT(version)));
    bool found = sql_row(&query), sound = found && lines_read_shape(&query, 0, version, shape);
    if (!sql_end(&query, error))
        return false;
    if (!found)
        return error_set(error, ERROR_NOT_FOUND, "No such lines are stored.");
    return sound || chunks_fail_damaged("their summary fails its checksum", error);
}

bool lines_write_shape(sqlite3 *db, const char *version, const Shape *shape, Error *error) {
    /* With the version, the checksum and the end of the list. */
    SqlValue values[SHAPE_INTEGERS + SHAPE_REALS + EXTRA_INTEGERS + EXTRA_REALS + 3] = {
        SQL_TEXT(version)};
    SqlValue *value = values + 1;
    for (int i = 0; i < SHAPE_INTEGERS; i++)
        *value++ = SQL_INTEGER(shape->integer[i]);
    for (int i = 0; i < SHAPE_REALS; i++)
        *value++ = SQL_REAL(shape->real[i]);
    *value++ = SQL_INTEGER(shape_checksum(version, shape));
    for (int i = 0; i < EXTRA_INTEGERS; i++)
        *value++ = SQL_INTEGER(shape->extra_integer[i]);
    for (int i = 0; i < EXTRA_REALS; i++)
        *value++ = SQL_REAL(shape->extra_real[i]);
    return sql_run(db, "DELETE FROM chunk WHERE version = ?", SQL_VALUES(SQL_TEXT(version)),
                   error) &&
           sql_run(db,
                   "REPLACE INTO content VALUES"
                   " (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
                   values, error);
}

bool lines_read_array(Database *database, sqlite3 *db, const char *version, const Array *array,
                      Job *job, Error *error) {
    ChunkRun run = array_run(db, version, array, job);
    run.database = database;
    return chunks_read(&run, array->data, array->size, error);
}

/* With zeroed content, it only checks them. */
static bool read_arrays(Database *database, sqlite3 *db, const char *version, const Shape *shape,
                        const Content *content, Job *job, Error *error) {
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(shape, content, arrays);
    for (int i = 0; i < LAYOUT_ARRAYS; i++)
        if (arrays[i].size && !lines_read_array(database, db, version, &arrays[i], job, error))
            return false;
    return true;
}

bool lines_read(Database *database, sqlite3 *db, const char *version, Content *content, Job *job,
                Error *error) {
    Shape shape = {0};
    return read_shape(db, version, &shape, error) && layout_allocate(&shape, content, error) &&
           read_arrays(database, db, version, &shape, content, job, error) &&
           (layout_structure_is_valid(&shape, content) || chunks_fail_malformed(error));
}

bool lines_load(Database *database, const char *version, Content *content, Job *job, Error *error) {
    *content = (Content){0};
    double started = clock_seconds();
    sqlite3 *db = database_begin_read(database, READ_LONG, error);
    bool ok = db && database_end_read(database, db,
                                      lines_read(database, db, version, content, job, error));
    if (!ok)
        content_clear(content);
    job_record(job, "load", started);
    return ok;
}

Ranking *lines_load_ranking(Database *database, const char *version, const Summary *summary,
                            Error *error) {
    char options[LAYOUT_OPTIONS_SIZE];
    layout_summary_options(summary, options);
    Bytes bytes = {0};
    size_t size = layout_ranking_size(summary->line_count);
    bool reserved = bytes_reserve(&bytes, size) || error_memory(error);
    sqlite3 *db = reserved ? database_begin_read(database, READ_SHORT, error) : NULL;
    ChunkRun run = ranking_run(db, version, options);
    bool ok = db && database_end_read(database, db, chunks_read(&run, bytes.data, size, error));
    bytes.size = size;
    Ranking *ranking = ok ? layout_decode_ranking(&bytes, summary->line_count, error) : NULL;
    bytes_clear(&bytes);
    return ranking;
}

bool lines_write_ranking(sqlite3 *db, const char *version, const char *options, const void *bytes,
                         size_t size, Error *error) {
    ChunkRun run = ranking_run(db, version, options);
    return sql_run(db, "DELETE FROM ranking WHERE version = ?", SQL_VALUES(SQL_TEXT(version)),
                   error) &&
           chunks_write(&run, bytes, 0, size, error);
}

bool lines_begin(Database *database, const char *version, const Content *content, Error *error) {
    Shape shape = layout_shape(content);
    size_t bytes = layout_bytes(&shape) + layout_ranking_size(content->lines.count);
    /* What could not be loaded again must not be acknowledged. */
    if (!layout_shape_is_valid(&shape) || !layout_content_is_valid(&shape, content))
        return error_set(error, ERROR_INTERNAL, "The lines are malformed, and were not stored.");
    return chunks_check_space(database, bytes, error) &&
           lines_write_shape(database->writer, version, &shape, error);
}

bool lines_write_array(sqlite3 *db, const char *version, const Array *array, size_t start,
                       size_t end, Job *job, Error *error) {
    ChunkRun run = array_run(db, version, array, job);
    return chunks_write(&run, array->data, start, end, error);
}

static bool write_lines(Database *database, const char *version, const Content *content, Job *job,
                        Error *error) {
    Shape shape = layout_shape(content);
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(&shape, content, arrays);
    bool ok = lines_begin(database, version, content, error);
    for (int i = 0; ok && i < LAYOUT_ARRAYS; i++)
        ok =
            lines_write_array(database->writer, version, &arrays[i], 0, arrays[i].size, job, error);
    return ok;
}

static bool needs_writing(const Error *error) {
    return error->kind == ERROR_NOT_FOUND || error->kind == ERROR_DAMAGED;
}

bool lines_ensure(Database *database, const char *version, const Content *content,
                  const Ranking *ranking, Job *job, Error *error) {
    sqlite3 *db = database->writer;
    Shape shape = {0};
    bool just_written = database->early.are_whole && strcmp(database->early.version, version) == 0;
    bool whole =
        read_shape(db, version, &shape, error) &&
        (just_written || read_arrays(database, db, version, &shape, &(Content){0}, job, error));
    if (!whole && !(needs_writing(error) && write_lines(database, version, content, job, error)))
        return false;

    char options[LAYOUT_OPTIONS_SIZE];
    layout_summary_options(&content->summary, options);
    ChunkRun run = ranking_run(db, version, options);
    if (chunks_read(&run, NULL, layout_ranking_size(ranking->count), error))
        return true;
    Bytes bytes = {0};
    bool ok = needs_writing(error) && layout_encode_ranking(ranking, &bytes, error) &&
              lines_write_ranking(db, version, options, bytes.data, bytes.size, error);
    bytes_clear(&bytes);
    return ok;
}
