/* A Source that inflates another if that starts with gzip's magic number, and else passes it on. */
#ifndef SERVER_READ_STREAM_GUNZIP_H
#define SERVER_READ_STREAM_GUNZIP_H

#include "server/base/source.h"

#include <zlib.h>

/* Set `from` and zero the rest. It must not move once it has been read from. */
typedef struct {
    Source from;
    bool started, compressed;
    bool inside_member; /* a gzip file may be several, joined */
    bool ended;         /* `from` has no more */
    unsigned char magic[2], *buffer;
    z_stream stream;
} Gunzip;

/* A Source's `read`, whose context is a Gunzip. */
ssize_t gunzip_read(void *context, void *buffer, size_t size, Error *error);
void gunzip_clear(Gunzip *gunzip);

#endif
