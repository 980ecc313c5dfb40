/* A fuzz target. libFuzzer drives it in tests/fuzz/run, and replay.c in the normal tests. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Aborts where a rule is broken. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void fuzz_require(bool condition, const char *rule) {
    if (condition)
        return;
    fprintf(stderr, "broken rule: %s\n", rule);
    abort();
}

/* The body of the readers' targets. A first line such as "?layout=rows&group=1" gives options. */
int fuzz_reader(const char *format, const uint8_t *data, size_t size);

/* The same for a remote write. The input is read as a body, and then as the message inside one. */
int fuzz_remote_write(const uint8_t *data, size_t size);

#endif
