/* Unpacks the body of a remote write: one block of Snappy, around a protocol buffer. Neither can be
 * read as a stream, so the whole request is in memory. */
#ifndef SERVER_READ_WRITE_REQUEST_H
#define SERVER_READ_WRITE_REQUEST_H

#include "schema/remote_write.pb-c.h"
#include "server/read/state/reading.h"

/* Set `reading` and zero the rest. */
typedef struct {
    Reading *reading;
    Prometheus__WriteRequest *message;

    struct MessageBlock *blocks; /* that `message` lies in, the newest first */
    size_t block_bytes;
    bool lacks_memory; /* and the reading's error says why */
} WriteRequest;

/* It needs write_request_clear even after a failure. */
bool write_request_unpack(WriteRequest *request, const Source *source);
void write_request_clear(WriteRequest *request);

#endif
