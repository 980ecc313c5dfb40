#include "server/commands/allocator.h"

#include "engine/base/minmax.h"

#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

/* Trimming cannot reach the free end of a thread's arena. An eighth of --work-mb is set aside for
 * those ends, and divided among the arenas. By default that is 32 MB for each of eight, which holds
 * a picture of ordinary size. */
enum { PARTS = 8, LEAST_ARENAS = 8, MOST_ARENA_END = 64 << 20 };

/* The allocator is the process's, and so is this. */
static struct {
    int statm; /* the open file, or -1 */
    int64_t at_start, room, step;
    pthread_mutex_t lock;
    int64_t least; /* uncounted memory since the last trim; under the lock */
} process = {.statm = -1, .lock = PTHREAD_MUTEX_INITIALIZER};

static int64_t resident_bytes(void) {
    char text[128] = "", *second;
    if (pread(process.statm, text, sizeof text - 1, 0) <= 0)
        return 0;
    (void)strtoll(text, &second, 10);
    return strtoll(second, NULL, 10) * sysconf(_SC_PAGESIZE);
}

uint64_t allocator_room_for_work(uint64_t work_bytes) {
    return work_bytes - work_bytes / PARTS;
}

void allocator_limit(uint64_t work_bytes, int threads) {
#ifdef __GLIBC__
    int arenas = max(LEAST_ARENAS, 2 * threads);
    int end = (int)min(work_bytes / PARTS / (uint64_t)arenas, MOST_ARENA_END);
    mallopt(M_ARENA_MAX, arenas);
    mallopt(M_TRIM_THRESHOLD, end);
    mallopt(M_MMAP_THRESHOLD, end / 2); /* the ratio that glibc keeps by itself */
#endif
    process.statm = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    process.at_start = resident_bytes();
    process.room = (int64_t)allocator_room_for_work(work_bytes);
    process.step = (int64_t)work_bytes / PARTS / 2;
}

void allocator_trim(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void allocator_make_room(uint64_t starting, uint64_t granted, uint64_t cached) {
    if (pthread_mutex_trylock(&process.lock) != 0)
        return;
    /* This counts what running work has touched twice, and so errs towards trimming. */
    int64_t counted = process.at_start + (int64_t)cached, uncounted = resident_bytes() - counted;
    process.least = min(process.least, uncounted);
    /* While one job fills the budget, the tiles beside it must not each trim in vain. */
    bool has_grown = uncounted + (int64_t)starting > process.least + process.step;
    if (has_grown && uncounted + (int64_t)granted > process.room) {
        allocator_trim();
        process.least = resident_bytes() - counted;
    }
    pthread_mutex_unlock(&process.lock);
}
