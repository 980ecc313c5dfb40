#include "server/read/write_request.h"

#include "engine/base/minmax.h"
#include "server/read/base/limits.h"

#include <snappy-c.h>
#include <stdalign.h>
#include <stdlib.h>

enum { MESSAGE_BLOCK_BYTES = 4 * INPUT_BLOCK_BYTES };

typedef struct MessageBlock {
    struct MessageBlock *older;
    size_t size, used;
    alignas(uint64_t) char data[];
} MessageBlock;

/* Has `bytes` more set aside, before they are allocated. */
static bool reserve(Reading *reading, size_t bytes) {
    reading->unpacked += bytes;
    return read_progress_check(&reading->progress, reading->error);
}

static bool refuse_size(const Reading *reading, size_t limit, const char *when) {
    return error_set(reading->error, ERROR_TOO_LARGE,
                     "The remote write takes more than the limit of %.6g MB %s. Lower the sender's "
                     "max_samples_per_send.",
                     (double)limit / (1 << 20), when);
}

static size_t size_limit(const Reading *reading) {
    uint64_t most = reading->options->max_bytes;
    return most && most < LIMIT_WRITE_BYTES ? most : LIMIT_WRITE_BYTES;
}

static bool receive(Reading *reading, const Source *source, Bytes *body) {
    for (;;) {
        if (!bytes_reserve(body, INPUT_BLOCK_BYTES))
            return error_memory(reading->error);
        ssize_t got = source->read(source->context, body->data + body->size, INPUT_BLOCK_BYTES,
                                   reading->error);
        if (got <= 0)
            return got == 0;
        body->size += (size_t)got;
        if (body->size > snappy_max_compressed_length(size_limit(reading)))
            return refuse_size(reading, size_limit(reading), "as it is sent");
        if (!reserve(reading, (size_t)got))
            return false;
    }
}

/* The length at the block's start is only a claim, until the whole block has been checked. */
static bool decompress(Reading *reading, const Bytes *body, Bytes *packed) {
    size_t size;
    if (snappy_validate_compressed_buffer(body->data, body->size) != SNAPPY_OK ||
        snappy_uncompressed_length(body->data, body->size, &size) != SNAPPY_OK)
        return error_set(reading->error, ERROR_UNREADABLE,
                         "The body is not one whole block of Snappy, as a remote write must be. "
                         "The framed format will not do.");
    if (size > size_limit(reading))
        return refuse_size(reading, size_limit(reading), "after decompression");
    if (!reserve(reading, size))
        return false;
    if (!bytes_reserve(packed, size))
        return error_memory(reading->error);
    packed->size = size;
    return snappy_uncompress(body->data, body->size, packed->data, &packed->size) == SNAPPY_OK ||
           error_set(reading->error, ERROR_INTERNAL, "Snappy refused a block that it had checked.");
}

static MessageBlock *add_block(WriteRequest *request, size_t size) {
    Reading *reading = request->reading;
    bool may = size <= LIMIT_WRITE_MEMORY - request->block_bytes
                   ? reserve(reading, size)
                   : refuse_size(reading, LIMIT_WRITE_MEMORY, "of memory to unpack");
    MessageBlock *block = may ? malloc(sizeof *block + size) : NULL;
    if (!block) {
        if (may)
            error_memory(reading->error);
        request->lacks_memory = true;
        return NULL;
    }
    *block = (MessageBlock){request->blocks, size, 0};
    request->block_bytes += size;
    return request->blocks = block;
}

/* protobuf-c allocates for every field, and two bytes on the wire can cost it a hundred. Taking
 * that from blocks counts it, bounds it, and frees it at once. */
static void *allocate(void *context, size_t size) {
    WriteRequest *request = context;
    size += -size % alignof(uint64_t);
    MessageBlock *block = request->blocks;
    if (!block || size > block->size - block->used)
        block = add_block(request, max(size, (size_t)MESSAGE_BLOCK_BYTES));
    if (!block)
        return NULL;
    block->used += size;
    return block->data + block->used - size;
}

static void leave_in_block(void *context, void *memory) {
    (void)context;
    (void)memory;
}

static bool parse(WriteRequest *request, const Bytes *packed) {
    ProtobufCAllocator allocator = {allocate, leave_in_block, request};
    request->message =
        prometheus__write_request__unpack(&allocator, packed->size, (const uint8_t *)packed->data);
    if (request->lacks_memory)
        return false;
    return request->message ||
           error_set(request->reading->error, ERROR_UNREADABLE,
                     "The body is not a prometheus.WriteRequest, as remote write 1.0 defines it.");
}

bool write_request_unpack(WriteRequest *request, const Source *source) {
    Bytes body = {0}, packed = {0};
    bool ok = receive(request->reading, source, &body) &&
              decompress(request->reading, &body, &packed) && parse(request, &packed);
    bytes_clear(&body);
    bytes_clear(&packed);
    request->reading->unpacked = request->block_bytes;
    return ok;
}

void write_request_clear(WriteRequest *request) {
    while (request->blocks) {
        MessageBlock *block = request->blocks;
        request->blocks = block->older;
        free(block);
    }
    request->reading->unpacked = 0;
}
