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

bool store_backup(const char *path, const char *out, Job *job, Error *error) {
    int format;
    sqlite3 *db = format_open_reader(path, &format, error);
    Staged staged = {0};
    /* The read transaction pins one moment. Without it, each write would start the copy again. */
    bool ok = db && check_target(path, out, error) && staged_open(&staged, out, error) &&
              sql_script(db, "BEGIN; SELECT count(*) FROM sqlite_master", error) &&
              sql_copy(db, staged.db, job, error);
    sqlite3_close(db);
    ok = ok && leave_wal_mode(&staged, error) && staged_publish(&staged, error);
    staged_clear(&staged);
    return ok;
}
