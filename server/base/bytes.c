#include "server/base/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool bytes_reserve(Bytes *bytes, size_t more) {
    if (bytes->failed)
        return false;
    size_t needed = bytes->size + more + 1;
    if (needed <= bytes->capacity)
        return true;
    size_t capacity = bytes->capacity + bytes->capacity / 2 + 64;
    capacity = capacity > needed ? capacity : needed;
    char *data = realloc(bytes->data, capacity);
    bytes->failed = !data;
    if (!data)
        return false;
    bytes->data = data;
    bytes->capacity = capacity;
    return true;
}

bool bytes_append(Bytes *bytes, const void *data, size_t size) {
    if (!bytes_reserve(bytes, size))
        return false;
    if (size)
        memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    bytes->data[bytes->size] = '\0';
    return true;
}

bool bytes_text(Bytes *bytes, const char *text) {
    return bytes_append(bytes, text, strlen(text));
}

bool bytes_format(Bytes *bytes, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    bytes->failed |= length < 0;
    if (!bytes_reserve(bytes, (size_t)length))
        return false;
    va_start(arguments, format);
    vsnprintf(bytes->data + bytes->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    bytes->size += (size_t)length;
    return true;
}

void bytes_clear(Bytes *bytes) {
    free(bytes->data);
    *bytes = (Bytes){0};
}
