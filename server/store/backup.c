#include "server/store/backup.h"

#include "server/store/format.h"
#include "server/store/staged.h"

#include <sys/stat.h>

static bool check_target(const char *path, const char *out, Error *error) {
    struct stat source, target;
    bool exists = stat(out, &target) == 0;
    if (exists && stat(path, &source) == 0 && source.st_dev == target.st_dev &&
        source.st_ino == target.st_ino)
        return error_set(error, ERROR_STORAGE,
                         "%s is the database itself. Give the backup another path.", out);
    /* SQLite would take the log for the new file's own. */
    if (format_log_size(out) >= 0)
        return error_set(error, ERROR_STORAGE,
                         "%s is in use, or was not closed: it has a -wal file. Give the backup "
                         "another path.",
                         out);
    return !exists || format_probe(out, error);
}

/* The copy keeps the mark of WAL mode, which would need files beside it and a folder that can be
 * written. */
static bool leave_wal_mode(Staged *staged, Error *error) {
    sqlite3_close(staged->db);
    staged->db = sql_open(staged->temporary.data, SQLITE_OPEN_READWRITE, "", error);
    return staged->db &&
           sql_script(staged->db, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF",
                      error);
}

static bool copy(const char *path, const char *out, Staged *staged, bool *is_pinned, Job *job,
                 Error *error) {
    int format;
    sqlite3 *db = format_open_reader(path, READER_LEAVES_NO_FILE, &format, error);
    *is_pinned = db && !sqlite3_uri_boolean(sqlite3_db_filename(db, "main"), "immutable", false);
    /* The read transaction pins one moment. Without it, each write would start the copy again. */
    bool ok = db && check_target(path, out, error) && staged_open(staged, out, error) &&
              sql_script(db, "BEGIN; SELECT count(*) FROM sqlite_master", error) &&
              sql_copy(db, staged->db, job, error);
    sqlite3_close(db);
    return ok;
}

static bool has_changed(const char *path, const struct stat *before) {
    struct stat now;
    return stat(path, &now) == 0 && now.st_ino == before->st_ino &&
           (now.st_size != before->st_size || now.st_mtim.tv_sec != before->st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != before->st_mtim.tv_nsec);
}

/* Nothing pins a database that has no log. If a writer starts and changes it, the copy is made
 * again, now through that writer's log. */
static bool copy_one_moment(const char *path, const char *out, Staged *staged, Job *job,
                            Error *error) {
    enum { ATTEMPTS = 5 };
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        struct stat before = {0};
        stat(path, &before);
        bool is_pinned = false;
        bool ok = copy(path, out, staged, &is_pinned, job, error);
        if (is_pinned || !has_changed(path, &before) || (!ok && error->kind == ERROR_CANCELLED))
            return ok;
        staged_clear(staged);
    }
    return error_set(error, ERROR_BUSY, "A writer keeps starting and stopping on %s. Try again.",
                     path);
}

bool store_backup(const char *path, const char *out, Job *job, Error *error) {
    Staged staged = {0};
    bool ok = copy_one_moment(path, out, &staged, job, error) && leave_wal_mode(&staged, error) &&
              staged_publish(&staged, error);
    staged_clear(&staged);
    return ok;
}
