/* Faults on demand in the real daemon. inject.so is preloaded into it, and a test steers it
 * through a small file that both have mapped, named by LINELIGHT_FAULTS. */
#ifndef TESTS_STORE_INJECT_H
#define TESTS_STORE_INJECT_H

#include <stdatomic.h>

/* A write is a pwrite, fsync or ftruncate, which only SQLite makes. */
typedef enum {
    FAULT_NONE,
    FAULT_ALLOCATION, /* one allocation fails */
    FAULT_NO_MEMORY,  /* hundreds of allocations in a row fail */
    FAULT_WRITE,      /* one write fails with EIO */
    FAULT_BAD_DISK,   /* every write fails from then on */
    FAULT_FULL_DISK,  /* no file can grow from then on */
    FAULT_CRASH,      /* SIGKILL in place of one write */
} FaultKind;

typedef struct {
    atomic_int kind;
    atomic_long countdown; /* how many chances the fault passes over */
    atomic_long fired;
    atomic_long blocks; /* allocated and not yet freed */
} Faults;

#endif
