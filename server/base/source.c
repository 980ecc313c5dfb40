#include "server/base/source.h"

#include <string.h>

static ssize_t read_memory(void *context, void *buffer, size_t size, Error *error) {
    (void)error;
    SourceBytes *memory = context;
    size = size < memory->left ? size : memory->left;
    if (size == 0)
        return 0;
    memcpy(buffer, memory->data, size);
    *memory = (SourceBytes){memory->data + size, memory->left - size};
    return (ssize_t)size;
}

Source source_of_bytes(SourceBytes *bytes) {
    return (Source){read_memory, bytes};
}
