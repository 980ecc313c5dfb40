#include "tests/fuzz/target.h"

#include "tests/read/rules.h"
#include "tests/support/remote_write.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { QUERY_SIZE = 256 };

/* Moves the input past its line of options, if it has one. `query` starts zeroed. */
static void take_query(const uint8_t **data, size_t *size, char query[QUERY_SIZE]) {
    const uint8_t *start = *data, *end = *size && *start == '?' ? memchr(start, '\n', *size) : NULL;
    if (end && end - start < QUERY_SIZE) {
        memcpy(query, start + 1, (size_t)(end - start) - 1);
        *size -= (size_t)(end + 1 - start);
        *data = end + 1;
    }
}

static void check_read(ReadOptions options, const void *data, size_t size) {
    options.max_bytes = 1 << 16;
    Content content;
    Error error = {0};
    const char *broken = rules_read_in_pieces(data, size, 1 + size % 97, &options, &content, &error)
                             ? rules_check_content(&content)
                             : rules_check_error(&error);
    if (broken) {
        fprintf(stderr, "broken rule: %s\n%s\n", broken, error.message);
        abort();
    }
    content_clear(&content);
}

int fuzz_reader(const char *format, const uint8_t *data, size_t size) {
    char query[QUERY_SIZE] = "";
    take_query(&data, &size, query);
    /* With options, the format is detected, so that detection is fuzzed too. */
    bool detect = query[0];
    ReadOptions options = rules_parse_options(query);
    options.format = detect ? options.format : format;
    check_read(options, data, size);
    return 0;
}

int fuzz_remote_write(const uint8_t *data, size_t size) {
    char query[QUERY_SIZE] = "";
    take_query(&data, &size, query);
    ReadOptions options = rules_parse_options(query);
    options.is_remote_write = true;
    check_read(options, data, size);
    Bytes body = {0};
    bytes_append(&body, data, size);
    remote_compress(&body);
    check_read(options, body.data, body.size);
    bytes_clear(&body);
    return 0;
}
