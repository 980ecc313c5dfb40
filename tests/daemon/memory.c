#include "tests/daemon/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

long memory_mb(const Daemon *daemon, const char *field) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/status", daemon->pid);
    Bytes status = support_read_file(path);
    const char *line = strstr(status.data, field);
    assert_that(line, "no %s", field);
    long kilobytes = strtol(line + strlen(field), NULL, 10);
    bytes_clear(&status);
    return kilobytes / 1024;
}
