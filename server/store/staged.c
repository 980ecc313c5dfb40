#include "server/store/staged.h"

#include "engine/base/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_to_write(const Staged *staged, Error *error) {
    return error_set(error, ERROR_STORAGE, "Cannot write %s: %s.", staged->path.data,
                     strerror(errno));
}

/* Unlike mkstemp, this leaves the permissions to the umask. */
static bool create_temporary(Staged *staged, Error *error) {
    for (;;) {
        if (!bytes_format(&staged->temporary, "%s.%d-%" PRIu64 ".partial", staged->path.data,
                          (int)getpid(), serial_next()))
            return error_memory(error);
        int file = open(staged->temporary.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0)
            return close(file) == 0 || fail_to_write(staged, error);
        bool taken = errno == EEXIST;
        fail_to_write(staged, error);
        bytes_clear(&staged->temporary);
        if (!taken)
            return false;
    }
}

bool staged_open(Staged *staged, const char *path, Error *error) {
    *staged = (Staged){0};
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return error_set(error, ERROR_STORAGE, "Cannot write %s: it is not a plain file.", path);
    if (!bytes_text(&staged->path, path))
        return error_memory(error);
    if (!create_temporary(staged, error))
        return false;
    staged->db = sql_open(staged->temporary.data, SQLITE_OPEN_READWRITE, "", error);
    if (staged->db && exists && chmod(staged->temporary.data, old.st_mode & 0777) != 0)
        return fail_to_write(staged, error);
    return staged->db &&
           sql_script(staged->db, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF", error);
}

static bool sync_path(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool ok = fsync(file) == 0;
    return close(file) == 0 && ok;
}

bool staged_publish(Staged *staged, Error *error) {
    sqlite3_close(staged->db);
    staged->db = NULL;
    if (!sync_path(staged->temporary.data) ||
        rename(staged->temporary.data, staged->path.data) != 0)
        return fail_to_write(staged, error);
    /* Some file systems cannot sync a folder. */
    bool ok = sync_path(dirname(staged->temporary.data)) || errno == EINVAL ||
              fail_to_write(staged, error);
    bytes_clear(&staged->temporary);
    return ok;
}

void staged_clear(Staged *staged) {
    sqlite3_close(staged->db);
    staged->db = NULL;
    if (staged->temporary.data)
        unlink(staged->temporary.data);
    bytes_clear(&staged->temporary);
    bytes_clear(&staged->path);
}
