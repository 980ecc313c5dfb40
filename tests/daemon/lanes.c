#include "tests/daemon/lanes.h"

#include "tests/support/sample.h"

#include <zlib.h>

Bytes lanes_csv(uint32_t lines, uint32_t points, uint64_t seed) {
    return support_sample(&(SampleOptions){"lanes", lines, points, seed});
}

Bytes lanes_gzip(const Bytes *csv) {
    z_stream stream = {.next_in = (Bytef *)csv->data, .avail_in = (uInt)csv->size};
    assert_int_equal(deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY),
                     Z_OK);
    Bytes gzipped = {0};
    stream.avail_out = (uInt)deflateBound(&stream, csv->size);
    assert_true(bytes_reserve(&gzipped, stream.avail_out));
    stream.next_out = (Bytef *)gzipped.data;
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    gzipped.size = stream.total_out;
    deflateEnd(&stream);
    return gzipped;
}
