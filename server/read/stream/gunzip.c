#include "server/read/stream/gunzip.h"

#include <stdlib.h>

enum { BUFFER_BYTES = 64 << 10, GZIP_WINDOW = 16 + MAX_WBITS };

/* With these, zlib's allocations are the program's own, and a test can fail them. */
static void *allocate(void *context, uInt count, uInt size) {
    (void)context;
    return calloc(count, size);
}

static void release(void *context, void *block) {
    (void)context;
    free(block);
}

static bool start(Gunzip *gunzip, Error *error) {
    z_stream *stream = &gunzip->stream;
    gunzip->started = true;
    stream->next_in = gunzip->magic;
    while (stream->avail_in < 2 && !gunzip->ended) {
        ssize_t got = gunzip->from.read(gunzip->from.context, gunzip->magic + stream->avail_in,
                                        2 - stream->avail_in, error);
        if (got < 0)
            return false;
        stream->avail_in += (uInt)got;
        gunzip->ended = got == 0;
    }
    if (gunzip->magic[0] != 0x1f || gunzip->magic[1] != 0x8b)
        return true;
    stream->zalloc = allocate;
    stream->zfree = release;
    gunzip->buffer = malloc(BUFFER_BYTES);
    gunzip->compressed = gunzip->buffer && inflateInit2(stream, GZIP_WINDOW) == Z_OK;
    return gunzip->compressed || error_memory(error);
}

static bool refill(Gunzip *gunzip, Error *error) {
    ssize_t got = gunzip->from.read(gunzip->from.context, gunzip->buffer, BUFFER_BYTES, error);
    if (got < 0)
        return false;
    gunzip->stream.next_in = gunzip->buffer;
    gunzip->stream.avail_in = (uInt)got;
    gunzip->ended = got == 0;
    return true;
}

static bool inflate_some(Gunzip *gunzip, Error *error) {
    z_stream *stream = &gunzip->stream;
    if (!gunzip->inside_member) {
        /* Tapes and some archivers pad the file with zeros. */
        for (; stream->avail_in && *stream->next_in == 0; stream->avail_in--)
            stream->next_in++;
        if (stream->avail_in == 0)
            return true;
        inflateReset(stream);
    }
    int status = inflate(stream, Z_NO_FLUSH);
    gunzip->inside_member = status != Z_STREAM_END;
    if (status == Z_MEM_ERROR)
        return error_memory(error);
    if (status == Z_BUF_ERROR && gunzip->ended)
        return error_set(error, ERROR_UNREADABLE,
                         "The gzip stream is cut short. Send the whole file again.");
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
        return error_set(error, ERROR_UNREADABLE,
                         "The gzip stream is damaged (%s). With curl, send it with --data-binary "
                         "or -T, since -d changes the bytes.",
                         stream->msg ? stream->msg : "unknown fault");
    return true;
}

ssize_t gunzip_read(void *context, void *buffer, size_t size, Error *error) {
    Gunzip *gunzip = context;
    z_stream *stream = &gunzip->stream;
    if (!gunzip->started && !start(gunzip, error))
        return -1;
    if (!gunzip->compressed && stream->avail_in) {
        *(unsigned char *)buffer = *stream->next_in++;
        stream->avail_in--;
        return 1;
    }
    if (!gunzip->compressed)
        return gunzip->ended ? 0 : gunzip->from.read(gunzip->from.context, buffer, size, error);

    stream->next_out = buffer;
    stream->avail_out = (uInt)size;
    while (stream->avail_out == size) {
        if (stream->avail_in == 0 && !gunzip->ended && !refill(gunzip, error))
            return -1;
        if (gunzip->ended && stream->avail_in == 0 && !gunzip->inside_member)
            break;
        if (!inflate_some(gunzip, error))
            return -1;
    }
    return (ssize_t)(size - stream->avail_out);
}

void gunzip_clear(Gunzip *gunzip) {
    if (gunzip->compressed)
        inflateEnd(&gunzip->stream);
    free(gunzip->buffer);
}
