#include "tests/support/remote_write.h"

#include <endian.h>
#include <snappy-c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIRE_VARINT, WIRE_64_BITS, WIRE_BYTES };

double remote_stale_marker(void) {
    double marker;
    memcpy(&marker, &(uint64_t){0x7ff0000000000002}, sizeof marker);
    return marker;
}

static void add_varint(Bytes *message, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        bytes_append(message, &(uint8_t){(uint8_t)(number | 0x80)}, 1);
    bytes_append(message, &(uint8_t){(uint8_t)number}, 1);
}

void remote_field(Bytes *message, int number, const void *data, size_t size) {
    add_varint(message, (uint64_t)number << 3 | WIRE_BYTES);
    add_varint(message, size);
    bytes_append(message, data, size);
}

static void move_into(Bytes *message, int number, Bytes *part) {
    remote_field(message, number, part->data, part->size);
    bytes_clear(part);
}

void remote_label(Bytes *series, const char *name, const char *value) {
    Bytes label = {0};
    remote_field(&label, 1, name, strlen(name));
    remote_field(&label, 2, value, strlen(value));
    move_into(series, 1, &label);
}

void remote_sample(Bytes *series, int64_t milliseconds, double value) {
    Bytes sample = {0};
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    add_varint(&sample, 1 << 3 | WIRE_64_BITS);
    bytes_append(&sample, &(uint64_t){htole64(bits)}, sizeof bits);
    add_varint(&sample, 2 << 3 | WIRE_VARINT);
    add_varint(&sample, (uint64_t)milliseconds);
    move_into(series, 2, &sample);
}

void remote_end_series(Bytes *request, Bytes *series) {
    move_into(request, 1, series);
}

void remote_series(Bytes *request, const char *labels, int64_t milliseconds, double value) {
    char copy[256], *rest = copy;
    Bytes series = {0};
    snprintf(copy, sizeof copy, "%s", labels);
    for (char *label; (label = strsep(&rest, ",")) && *label;) {
        const char *name = strsep(&label, "=");
        remote_label(&series, name, label ? label : "");
    }
    remote_sample(&series, milliseconds, value);
    remote_end_series(request, &series);
}

void remote_compress(Bytes *request) {
    Bytes body = {0};
    size_t size = snappy_max_compressed_length(request->size);
    if (!bytes_reserve(&body, size) ||
        snappy_compress(request->size ? request->data : "", request->size, body.data, &size) !=
            SNAPPY_OK)
        abort();
    body.size = size;
    body.data[size] = '\0';
    bytes_clear(request);
    *request = body;
}
