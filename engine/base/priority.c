#include "engine/base/priority.h"

#include <sched.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A tenth of the usual share of a core: long work still advances under a flood of tiles. */
enum { NICENESS = 10 };

/* The least that the kernel allows, and what stands for its default. */
enum { SHORT_SLICE_NANOSECONDS = 100000, USUAL_SLICE = 0 };

/* The kernel's struct sched_attr, which glibc does not declare. */
typedef struct {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t runtime, deadline, period;
} Attributes;

/* Since Linux 6.12, a thread that wakes need not wait for the running one's slice to end if its
 * own is shorter. Earlier kernels ignore the length. */
static void set_slice(uint64_t nanoseconds) {
    Attributes attributes = {.size = sizeof attributes,
                             .policy = (uint32_t)sched_getscheduler(0),
                             .nice = getpriority(PRIO_PROCESS, 0),
                             .runtime = nanoseconds};
    syscall(SYS_sched_setattr, 0, &attributes, 0);
}

void priority_quicken(void) {
    set_slice(SHORT_SLICE_NANOSECONDS);
}

void priority_lower(void) {
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    set_slice(USUAL_SLICE);
}
