#include "tests/fuzz/target.h"

#include "tests/read/rules.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int fuzz_reader(const char *format, const uint8_t *data, size_t size) {
    char query[256] = "";
    const uint8_t *end = size && data[0] == '?' ? memchr(data, '\n', size) : NULL;
    if (end && (size_t)(end - data) < sizeof query) {
        memcpy(query, data + 1, (size_t)(end - data) - 1);
        size -= (size_t)(end + 1 - data);
        data = end + 1;
    }
    /* With options, the format is detected, so that detection is fuzzed too. */
    bool detect = query[0];
    ReadOptions options = rules_parse_options(query);
    options.format = detect ? options.format : format;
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
    return 0;
}
