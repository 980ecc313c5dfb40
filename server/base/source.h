/* A stream of bytes that is read as it arrives: a file, the body of a request or a sample. */
#ifndef SERVER_BASE_SOURCE_H
#define SERVER_BASE_SOURCE_H

#include "engine/base/error.h"

#include <sys/types.h>

/* `read` waits for at least one byte, and returns how many it gave, 0 at the end, or -1 after
 * filling `error`. */
typedef struct {
    ssize_t (*read)(void *context, void *buffer, size_t size, Error *error);
    void *context;
} Source;

/* What is left of some memory. */
typedef struct {
    const char *data;
    size_t left;
} SourceBytes;

/* It uses up `bytes`, which must outlive it. */
Source source_of_bytes(SourceBytes *bytes);

#endif
