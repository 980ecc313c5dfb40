#include "server/commands/output.h"

#include "server/commands/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(const char *name, int number, Error *error) {
    return error_set(error, ERROR_STORAGE, "Cannot write %.400s: %s.", name, strerror(number));
}

static bool is_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

static mode_t usual_mode(void) {
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* A rename is atomic only within a folder. A symbolic link is followed, and so kept. */
static bool open_beside(Output *output, const struct stat *existing, Error *error) {
    const char *path = output->name;
    if (existing && (access(path, W_OK) != 0 || !realpath(path, output->target)))
        return fail(path, errno, error);
    if (!existing && snprintf(output->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return fail(path, ENAMETOOLONG, error);
    const char *slash = strrchr(output->target, '/');
    int folder = slash ? (int)(slash + 1 - output->target) : 0;
    if (snprintf(output->temporary, PATH_MAX, "%.*s.linelight-XXXXXX", folder, output->target) >=
        PATH_MAX)
        return fail(path, ENAMETOOLONG, error);
    output->descriptor = mkostemp(output->temporary, O_CLOEXEC);
    if (output->descriptor < 0)
        return fail(path, errno, error);
    /* Some file systems have no modes, and the content matters more. */
    (void)fchmod(output->descriptor, existing ? existing->st_mode & 0777 : usual_mode());
    return true;
}

bool output_open(Output *output, const char *path, Error *error) {
    *output = (Output){.name = path};
    struct stat status;
    if (is_standard_output(path)) {
        output->name = "standard output";
        output->descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    } else if (stat(path, &status) != 0) {
        return errno == ENOENT ? open_beside(output, NULL, error) : fail(path, errno, error);
    } else if (S_ISREG(status.st_mode)) {
        return open_beside(output, &status, error);
    } else {
        output->descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    }
    return output->descriptor >= 0 || fail(output->name, errno, error);
}

bool output_write(Output *output, const void *data, size_t size, Error *error) {
    for (size_t done = 0; done < size;) {
        if (!interrupt_check(error))
            return false;
        ssize_t written = write(output->descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return fail(output->name, errno, error);
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

void output_abandon(Output *output) {
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (*output->temporary)
        unlink(output->temporary);
}

bool output_finish(Output *output, Error *error) {
    bool renamed = *output->temporary;
    int number = renamed && fsync(output->descriptor) != 0 ? errno : 0;
    if (close(output->descriptor) != 0 && !number)
        number = errno;
    output->descriptor = -1;
    if (!number && renamed && rename(output->temporary, output->target) != 0)
        number = errno;
    if (number)
        output_abandon(output);
    return !number || fail(output->name, number, error);
}

bool output_save(const char *path, const Bytes *bytes, Error *error) {
    Output output;
    if (!output_open(&output, path, error))
        return false;
    if (output_write(&output, bytes->data, bytes->size, error))
        return output_finish(&output, error);
    output_abandon(&output);
    return false;
}

bool output_check(const char *path, const char *input, Error *error) {
    struct stat target, source;
    bool exists = stat(path, &target) == 0;
    /* Opening and closing a pipe would tell its reader that all is written. */
    if (is_standard_output(path) || (exists && S_ISFIFO(target.st_mode)))
        return true;
    bool known =
        (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &source) : stat(input, &source)) == 0;
    if (exists && known && S_ISREG(target.st_mode) && target.st_dev == source.st_dev &&
        target.st_ino == source.st_ino)
        return error_set(error, ERROR_PARAMETER,
                         "The output %.400s is the input file, which would be lost.", path);
    Output output;
    if (!output_open(&output, path, error))
        return false;
    output_abandon(&output);
    return true;
}
