#include "server/base/allocator.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

/* In a virtual machine, faulting in a fresh page of 4 KB can take longer than drawing on it, and
 * huge pages are up to 30 times cheaper. Only the main arena grows in steps that can hold them. The
 * thresholds keep the buffers of one picture for the next. */
static const char TUNABLES[] =
    "glibc.malloc.hugetlb=1:glibc.malloc.arena_max=1:"
    "glibc.malloc.top_pad=0x800000:glibc.malloc.mmap_threshold=0x1000000:"
    "glibc.malloc.trim_threshold=0x2000000";

void allocator_tune(char **argv) {
    /* With raised privileges glibc removes the variable, and the program would restart for ever.
     * With no interpreter, the process is the dynamic loader, run by hand, and not this program. */
    if (getenv("GLIBC_TUNABLES") || getauxval(AT_SECURE) || !getauxval(AT_BASE))
        return;
    char path[PATH_MAX] = {0};
    if (readlink("/proc/self/exe", path, sizeof path - 1) > 0 &&
        setenv("GLIBC_TUNABLES", TUNABLES, 0) == 0)
        execv(path, argv); /* if it fails, the program is only slower */
}

#else

void allocator_tune(char **argv) {
    (void)argv;
}

#endif
