#include "server/store/names.h"

#include "server/store/lines.h"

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
                 lines_read_shape(query, 5, version, &shape);
    if (sound) {
        summary = layout_summary(&shape);
        summary.report = (char *)report;
    }
    if (!records_reserve(records, error))
        return false;
    const Record *record = sound ? record_create(name, version, stored, &summary, error)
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
    Query query = sql_query(db,
                            "SELECT name, d.version, stored, d.checksum, report, c.* FROM dataset d"
                            " LEFT JOIN content c ON c.version = d.version ORDER BY name",
                            NULL);
    bool ok = true;
    while (ok && sql_row(&query))
        ok = add_record(&query, records, error);
    ok = sql_end(&query, error) && ok;
    if (!ok)
        records_clear(records);
    return database_end_read(database, db, ok);
}

/* Removes a name, and with it all lines that are left with none, except those of `kept`. */
static bool remove_name(sqlite3 *db, const char *name, const char *kept, Error *error) {
    return sql_run(db, "DELETE FROM dataset WHERE name = ?", SQL_VALUES(SQL_TEXT(name)), error) &&
           (sqlite3_changes(db) == 0 || sql_run(db,
                                                "DELETE FROM content WHERE version <> ?"
                                                " AND version NOT IN (SELECT version FROM dataset)",
                                                SQL_VALUES(SQL_TEXT(kept)), error));
}

bool names_put(Database *database, const Record *record, const Content *content,
               const Ranking *ranking, Job *job, Error *error) {
    double started = clock_seconds();
    sqlite3 *db = database_begin_write(database, true, error);
    if (!db)
        return false;
    const char *report = record->summary.report;
    int64_t checksum = name_checksum(record->name, record->version, record->stored, report);
    /* The old lines go first, so that the new ones take their pages. */
    bool ok =
        remove_name(db, record->name, record->version, error) &&
        lines_ensure(database, record->version, content, ranking, job, error) &&
        sql_run(db, "INSERT INTO dataset VALUES (?, ?, ?, ?, ?)",
                SQL_VALUES(SQL_TEXT(record->name), SQL_TEXT(record->version),
                           SQL_INTEGER(record->stored), SQL_INTEGER(checksum), SQL_TEXT(report)),
                error);
    ok = database_end_write(database, ok, error);
    job_record(job, "store", started);
    return ok;
}

bool names_delete(Database *database, const char *name, Error *error) {
    sqlite3 *db = database_begin_write(database, true, error);
    return db && database_end_write(database, remove_name(db, name, "", error), error);
}
