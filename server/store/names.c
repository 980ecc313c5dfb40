#include "server/store/names.h"

#include "engine/base/serial.h"
#include "server/store/lines.h"

#include <math.h>
#include <string.h>

static int64_t name_checksum(const char *name, const char *version, int64_t stored,
                             const char *report) {
    uint64_t seed = layout_seed(layout_seed(0, name), version);
    return layout_checksum(seed + (uint64_t)stored, report, strlen(report));
}

static bool add_record(Query *query, Records *records, Error *error) {
    const char *name = sql_text(query, 0), *version = sql_text(query, 1);
    const char *report = sql_text(query, 4);
    int64_t stored = sql_integer(query, 2);
    if (!record_name_is_valid(name))
        return true; /* no request could name it */
    Shape shape;
    Summary summary;
    bool sound = sql_integer(query, 3) == name_checksum(name, version, stored, report) &&
                 lines_read_shape(query, 7, version, &shape);
    if (sound) {
        summary = layout_summary(&shape);
        summary.report = (char *)report;
    }
    if (!records_reserve(records, error))
        return false;
    uint64_t serial = sql_integer(query, 5) ? serial_next() : 0;
    double retain = sqlite3_column_double(query->statement, 6);
    Live live = {serial, serial, serial, retain > 0 ? retain : INFINITY, serial != 0};
    const Record *record = sound ? record_create_live(name, version, stored, &summary, live, error)
                                 : record_create(name, "", 0, NULL, error);
    if (record)
        record_release(records_swap(records, name, record));
    return record != NULL;
}

bool names_list(Database *database, Records *records, Error *error) {
    *records = (Records){0};
    sqlite3 *db = database_begin_read(database, READ_SHORT, error);
    if (!db)
        return false;
    Query query = sql_query(
        db,
        "SELECT d.name, d.version, stored, d.checksum, report, m.name NOTNULL, m.retain, c.*"
        " FROM dataset d LEFT JOIN content c ON c.version = d.version"
        " LEFT JOIN manifest m ON m.name = d.name ORDER BY d.name",
        NULL);
    bool ok = true;
    while (ok && sql_row(&query))
        ok = add_record(&query, records, error);
    ok = sql_end(&query, error) && ok;
    if (!ok)
        records_clear(records);
    return database_end_read(database, db, ok);
}

static bool remove_unused(Database *database, const char *kept, Error *error) {
    const char *early = database->early.version ? database->early.version : "";
    return sql_run(database->writer,
                   "DELETE FROM content WHERE version NOT IN (?, ?) AND" NAMES_UNUSED,
                   SQL_VALUES(SQL_TEXT(kept), SQL_TEXT(early)), error);
}

bool names_sweep(Database *database) {
    if (atomic_exchange(&database->is_swept, true))
        return true;
    Error error;
    bool ok = database_begin_write(database, WRITE_DURABLE, &error) &&
              database_end_write(database, remove_unused(database, "", &error), &error);
    if (!ok)
        database->is_swept = false;
    return ok;
}

bool names_remove(Database *database, const char *name, const char *kept, Error *error) {
    sqlite3 *db = database->writer;
    return sql_run(db, "DELETE FROM dataset WHERE name = ?", SQL_VALUES(SQL_TEXT(name)), error) &&
           (sqlite3_changes(db) == 0 || remove_unused(database, kept, error));
}

bool names_write(sqlite3 *db, const Record *record, Error *error) {
    const char *report = record->summary.report;
    int64_t checksum = name_checksum(record->name, record->version, record->stored, report);
    return sql_run(db,
                   "INSERT INTO dataset VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (name)"
                   " DO UPDATE SET version = ?2, stored = ?3, checksum = ?4, report = ?5",
                   SQL_VALUES(SQL_TEXT(record->name), SQL_TEXT(record->version),
                              SQL_INTEGER(record->stored), SQL_INTEGER(checksum), SQL_TEXT(report)),
                   error);
}

bool names_put(Database *database, const Record *record, const Content *content,
               const Ranking *ranking, Job *job, Error *error) {
    double started = clock_seconds();
    sqlite3 *db = database_begin_write(database, WRITE_DURABLE, error);
    if (!db)
        return false;
    /* The old lines go first, so that the new ones take their pages. */
    bool ok = names_remove(database, record->name, record->version, error) &&
              lines_ensure(database, record->version, content, ranking, job, error) &&
              names_write(db, record, error);
    ok = database_end_write(database, ok, error);
    job_record(job, "store", started);
    return ok;
}

bool names_delete(Database *database, const char *name, Error *error) {
    sqlite3 *db = database_begin_write(database, WRITE_DURABLE, error);
    return db && database_end_write(database, names_remove(database, name, "", error), error);
}
