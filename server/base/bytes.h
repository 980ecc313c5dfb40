/* A growing string of bytes. A failed allocation is remembered, so a writer checks once, at the
 * end. It starts zeroed, and its owner frees `data`. */
#ifndef SERVER_BASE_BYTES_H
#define SERVER_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char *data; /* followed by a NUL once anything was appended */
    size_t size, capacity;
    bool failed;
} Bytes;

/* Makes room for `more` bytes and the NUL. Like the rest, false once any allocation has failed. */
bool bytes_reserve(Bytes *bytes, size_t more);
bool bytes_append(Bytes *bytes, const void *data, size_t size);
bool bytes_text(Bytes *bytes, const char *text);
bool bytes_format(Bytes *bytes, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Frees the data and leaves it zeroed. */
void bytes_clear(Bytes *bytes);

#endif
