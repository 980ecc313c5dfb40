/* What every C test needs: cmocka, seeded random numbers, files and decoded pictures.
 * Helpers fail the running test instead of returning errors. */
#ifndef TESTS_SUPPORT_SUPPORT_H
#define TESTS_SUPPORT_SUPPORT_H

#include "engine/drawing/style.h"
#include "server/base/bytes.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* ThreadSanitizer makes vector code twenty times as slow. So it is spared the tests of accuracy,
 * which run the same threads as the others on more lines. */
#ifdef __SANITIZE_THREAD__
enum { SUPPORT_SEEKS_RACES = 1 };
#else
enum { SUPPORT_SEEKS_RACES = 0 };
#endif

/* Fails the test with the error's message unless `call` succeeded. */
#define assert_ok(call, error)                                                                     \
    do {                                                                                           \
        if (!(call))                                                                               \
            support_fail(__FILE__, __LINE__, "%s: %s", #call, (error).message);                    \
    } while (0)

/* Fails the test with a formatted message unless `condition` holds. Unlike cmocka's assertions,
 * the static analyser knows that it does not return. */
#define assert_that(condition, ...)                                                                \
    do {                                                                                           \
        if (!(condition))                                                                          \
            support_fail(__FILE__, __LINE__, __VA_ARGS__);                                         \
    } while (0)

_Noreturn void support_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Skips the test, as the machine lacks `thing`. tests/lacks must agree, or the test fails. */
_Noreturn void support_skip(const char *thing);

/* Zeroed memory, never NULL. */
void *support_alloc(size_t count, size_t size);

/* Uniform in [0, 1). */
double support_random(uint64_t *state);

/* The whole file. The caller clears it. */
Bytes support_read_file(const char *path);

/* A path in the source tree, valid until the next call. */
const char *support_source_path(const char *relative);

/* A path in the folder of real data beside the source tree, valid until the next call. Skips the
 * test where the file is absent, so call it before allocating anything. */
const char *support_shared_path(const char *relative);

typedef struct {
    int width, height;
    Rgba *pixels; /* the caller frees it */
} Image;

Image support_decode_png(const void *data, size_t size);

#endif
