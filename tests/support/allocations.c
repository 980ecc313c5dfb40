#include "tests/support/allocations.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

atomic_long allocations_countdown, allocations_live;

/* Defines what the linker calls in place of `name`. */
#define WRAP(name, parameters, arguments, is_new)                                                  \
    void *__real_##name parameters, *__wrap_##name parameters;                                     \
    void *__wrap_##name parameters {                                                               \
        if (--allocations_countdown == 0) {                                                        \
            errno = ENOMEM;                                                                        \
            return NULL;                                                                           \
        }                                                                                          \
        allocations_live += (is_new);                                                              \
        return __real_##name arguments;                                                            \
    }

WRAP(malloc, (size_t size), (size), true)
WRAP(calloc, (size_t count, size_t size), (count, size), true)
WRAP(realloc, (void *memory, size_t size), (memory, size), !memory)
WRAP(reallocarray, (void *memory, size_t count, size_t size), (memory, count, size), !memory)
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size), true)
WRAP(strdup, (const char *text), (text), true)

void __real_free(void *memory), __wrap_free(void *memory);

void __wrap_free(void *memory) {
    allocations_live -= memory != NULL;
    __real_free(memory);
}
