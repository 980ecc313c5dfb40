/* Reads an upload in any supported format into lines. Any number of reads may run at once. */
#ifndef SERVER_READ_READ_H
#define SERVER_READ_READ_H

#include "server/base/source.h"
#include "server/model/content.h"
#include "server/read/base/options.h"

/* Checks what can be checked without the body. */
bool read_check_options(const ReadOptions *options, Error *error);

/* On success the caller clears `content`. On failure it is left zeroed. */
bool read_content(const Source *source, const ReadOptions *options, Content *content, Job *job,
                  Error *error);

/* The same, from memory. */
bool read_bytes(const void *data, size_t size, const ReadOptions *options, Content *content,
                Job *job, Error *error);

#endif
