#include "tests/support/sample.h"

Bytes support_sample(const SampleOptions *options) {
    Error error;
    Source source;
    assert_ok(sample_open(options, &source, &error), error);
    Bytes csv = {0};
    char buffer[4096];
    for (ssize_t size; (size = source.read(source.context, buffer, sizeof buffer, &error)) > 0;)
        bytes_append(&csv, buffer, (size_t)size);
    sample_close(&source);
    return csv;
}
