/* Writes a file so that it appears whole or not at all: what was there stays until the new content
 * is on the disk. "-" is standard output. That, a pipe and a device are written as they are. */
#ifndef SERVER_COMMANDS_OUTPUT_H
#define SERVER_COMMANDS_OUTPUT_H

#include "engine/base/error.h"
#include "server/base/bytes.h"

#include <limits.h>

typedef struct {
    const char *name; /* for messages; borrowed */
    int descriptor;
    char target[PATH_MAX], temporary[PATH_MAX]; /* empty where it is written as it is */
} Output;

/* On success, output_finish or output_abandon must follow. */
bool output_open(Output *output, const char *path, Error *error);
bool output_write(Output *output, const void *data, size_t size, Error *error);

/* Puts the file in place. On failure it is abandoned. */
bool output_finish(Output *output, Error *error);
void output_abandon(Output *output);

/* All three steps. */
bool output_save(const char *path, const Bytes *bytes, Error *error);

/* Finds out before long work whether `path` can be written, and that it is not the file `input`. */
bool output_check(const char *path, const char *input, Error *error);

#endif
