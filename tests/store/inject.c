#include "tests/store/inject.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Declares `next`: the C library's or the sanitizer's own version of a function. */
#define NEXT(name)                                                                                 \
    static __typeof__(name) *next;                                                                 \
    if (!next)                                                                                     \
    next = (__typeof__(name) *)dlsym(RTLD_NEXT, #name)

static Faults unmapped, *faults = &unmapped;

__attribute__((constructor)) static void map_faults(void) {
    const char *path = getenv("LINELIGHT_FAULTS");
    int file = path ? open(path, O_RDWR) : -1;
    faults = mmap(NULL, sizeof *faults, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (faults == MAP_FAILED)
        abort();
    close(file);
}

/* libmicrohttpd cannot even poll without memory, so a shortage has to end by itself. */
static const long ONCE = 1, SHORTAGE = 500, FOR_EVER = LONG_MAX;

static bool strikes(FaultKind kind, long times, int cause) {
    if (faults->kind != (int)kind)
        return false;
    long left = faults->countdown--;
    if (left > 0 || -left >= times)
        return false;
    faults->fired++;
    errno = cause;
    return true;
}

static bool allocation_fails(void) {
    return strikes(FAULT_ALLOCATION, ONCE, ENOMEM) || strikes(FAULT_NO_MEMORY, SHORTAGE, ENOMEM);
}

static void *counted(void *block) {
    faults->blocks += block != NULL;
    return block;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved */

void *malloc(size_t size) {
    NEXT(malloc);
    return allocation_fails() ? NULL : counted(next(size));
}

void *calloc(size_t count, size_t size) {
    NEXT(calloc);
    return allocation_fails() ? NULL : counted(next(count, size));
}

void *aligned_alloc(size_t alignment, size_t size) {
    NEXT(aligned_alloc);
    return allocation_fails() ? NULL : counted(next(alignment, size));
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    NEXT(posix_memalign);
    int status = allocation_fails() ? ENOMEM : next(block, alignment, size);
    faults->blocks += status == 0;
    return status;
}

void *realloc(void *block, size_t size) {
    NEXT(realloc);
    if (size && allocation_fails())
        return NULL;
    void *moved = next(block, size);
    faults->blocks += (moved && !block) - (!moved && block && !size);
    return moved;
}

void free(void *block) {
    if (!block)
        return;
    /* dlsym frees the text of an earlier error, and would come back here for ever. */
    static bool looking_up;
    static void (*next)(void *);
    if (!next && !looking_up) {
        looking_up = true;
        next = (void (*)(void *))dlsym(RTLD_NEXT, "free");
    }
    faults->blocks--;
    if (next)
        next(block);
}

/* `end` is the size that the file must have after the write. */
static bool write_fails(int file, off64_t end) {
    if (strikes(FAULT_CRASH, ONCE, 0))
        kill(getpid(), SIGKILL);
    struct stat status;
    bool grows = fstat(file, &status) == 0 && end > status.st_size;
    return strikes(FAULT_WRITE, ONCE, EIO) || strikes(FAULT_BAD_DISK, FOR_EVER, EIO) ||
           (grows && strikes(FAULT_FULL_DISK, FOR_EVER, ENOSPC));
}

ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset) {
    NEXT(pwrite64);
    return write_fails(file, offset + (off64_t)size) ? -1 : next(file, bytes, size, offset);
}

int ftruncate64(int file, off64_t size) {
    NEXT(ftruncate64);
    return write_fails(file, 0) ? -1 : next(file, size);
}

int fstatvfs(int file, struct statvfs *disk) {
    NEXT(fstatvfs);
    int status = next(file, disk);
    if (status == 0 && strikes(FAULT_FULL_DISK, FOR_EVER, 0))
        disk->f_bavail = 0;
    return status;
}

/* These tests survive no power cut, so they need not wait for the disk thousands of times. */
int fsync(int file) {
    return write_fails(file, 0) ? -1 : 0;
}

int fdatasync(int file) {
    return fsync(file);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
