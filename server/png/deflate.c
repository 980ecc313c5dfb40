#include "config.h"

#include "server/png/deflate.h"

#include "engine/base/aligned.h"

size_t deflate_bound(size_t size) {
    return size + size / 8 + 1024;
}

#ifdef HAVE_ISAL
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    struct isal_zstream stream;
    uint8_t level_buffer[ISAL_DEF_LVL1_DEFAULT];
} Deflater;

/* With no history, ISA-L 2.30 hashes its stream's address in place of the third byte, so the same
 * data can give other bytes. The first byte therefore goes out as a stored block (RFC 1951 3.2.4),
 * and becomes the history of the rest. */
size_t deflate_piece(const uint8_t *data, size_t size, bool last, uint8_t *out) {
    const uint8_t first[] = {0x00, 0x01, 0x00, 0xfe, 0xff, data[0]};
    Deflater *deflater = aligned_malloc(sizeof *deflater);
    if (!deflater)
        return 0;
    memcpy(out, first, sizeof first);
    struct isal_zstream *stream = &deflater->stream;
    isal_deflate_init(stream);
    stream->level = 1;
    stream->level_buf = deflater->level_buffer;
    stream->level_buf_size = sizeof deflater->level_buffer;
    stream->next_in = (uint8_t *)data + 1;
    stream->avail_in = (uint32_t)size - 1;
    stream->next_out = out + sizeof first;
    stream->avail_out = (uint32_t)(deflate_bound(size) - sizeof first);
    stream->end_of_stream = last;
    stream->flush = last ? NO_FLUSH : SYNC_FLUSH;
    bool done = isal_deflate_set_dict(stream, (uint8_t *)data, 1) == COMP_OK &&
                isal_deflate(stream) == COMP_OK && !stream->avail_in && stream->avail_out;
    size_t written = done ? sizeof first + stream->total_out : 0;
    free(deflater);
    return written;
}

uint32_t deflate_adler(const uint8_t *data, size_t size) {
    return isal_adler32(1, data, size);
}

#else
#include <zlib.h>

size_t deflate_piece(const uint8_t *data, size_t size, bool last, uint8_t *out) {
    z_stream stream = {0};
    if (deflateInit2(&stream, 1, Z_DEFLATED, -MAX_WBITS, 8, Z_RLE) != Z_OK)
        return 0;
    stream.next_in = (Bytef *)data;
    stream.avail_in = (uInt)size;
    stream.next_out = out;
    stream.avail_out = (uInt)deflate_bound(size);
    bool done = deflate(&stream, last ? Z_FINISH : Z_SYNC_FLUSH) == (last ? Z_STREAM_END : Z_OK);
    size_t written = done ? stream.total_out : 0;
    deflateEnd(&stream);
    return written;
}

uint32_t deflate_adler(const uint8_t *data, size_t size) {
    return (uint32_t)adler32(1, data, (uInt)size);
}
#endif
