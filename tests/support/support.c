#include "tests/support/support.h"

#include "engine/base/random.h"

#include <limits.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void support_fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void support_skip(const char *thing) {
    print_message("# lacks %s\n", thing);
    skip();
    abort();
}

void *support_alloc(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    assert_that(memory, "out of memory");
    return memory;
}

double support_random(uint64_t *state) {
    return random_between(state, 0, 1);
}

Bytes support_read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    assert_that(file, "cannot open %s", path);
    Bytes bytes = {0};
    char buffer[1 << 16];
    size_t size;
    do {
        size = fread(buffer, 1, sizeof buffer, file);
        assert_that(bytes_append(&bytes, buffer, size), "out of memory");
    } while (size);
    fclose(file);
    return bytes;
}

const char *support_source_path(const char *relative) {
    static char path[PATH_MAX];
    const char *root = getenv("LINELIGHT_SOURCE");
    snprintf(path, sizeof path, "%s/%s", root ? root : "..", relative);
    return path;
}

const char *support_shared_path(const char *relative) {
    static char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", support_source_path("../shared"), relative);
    if (access(path, R_OK) != 0)
        support_skip("real-data");
    return path;
}

Image support_decode_png(const void *data, size_t size) {
    png_image png = {.version = PNG_IMAGE_VERSION};
    assert_that(png_image_begin_read_from_memory(&png, data, size), "bad PNG: %s", png.message);
    png.format = PNG_FORMAT_RGBA;
    Image image = {(int)png.width, (int)png.height, NULL};
    image.pixels = support_alloc((size_t)png.width * png.height, sizeof(Rgba));
    assert_that(png_image_finish_read(&png, NULL, image.pixels, 0, NULL), "bad PNG: %s",
                png.message);
    assert_that(!png.warning_or_error, "doubtful PNG: %s", png.message);
    return image;
}
