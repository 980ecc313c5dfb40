/* Each band becomes one IDAT chunk, whole with its checksum, on the thread that drew it. A last
 * chunk holds the Adler-32 of the stream, combined from those of the bands. */
#include "server/png/encode.h"

#include "engine/base/aligned.h"
#include "server/png/deflate.h"
#include "server/png/filter.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* A chunk is its length and name, its data, and a CRC of the name and the data. */
enum { CHUNK_HEAD = 8, CHUNK_FRAME = 12, HEADER_SIZE = 13, SIGNATURE_SIZE = 8 };

static const uint8_t ZLIB_HEADER[] = {0x78, 0x01};

typedef struct {
    uint8_t *chunk;
    size_t size, filtered_size;
    uint32_t adler;
} Band;

typedef struct {
    int width, height, channels;
    size_t band_count;
    Band *bands;
    const Rgba *image; /* where the pixels are already drawn */
} Encoder;

/* Frames the `size` bytes at chunk + CHUNK_HEAD, and returns the size of the chunk. */
static size_t frame_chunk(uint8_t *chunk, const char name[4], size_t size) {
    png_save_uint_32(chunk, (uint32_t)size);
    memcpy(chunk + 4, name, 4);
    png_save_uint_32(chunk + CHUNK_HEAD + size, deflate_crc(chunk + 4, size + 4));
    return size + CHUNK_FRAME;
}

static bool encode_band(void *context, int top, int rows, const Rgba *pixels, size_t stride,
                        int slot) {
    (void)slot;
    Encoder *encoder = context;
    Band *band = &encoder->bands[top / RENDER_BAND_ROWS];
    size_t row_size = 1 + (size_t)encoder->width * encoder->channels;
    size_t room = RENDER_BAND_ROWS * row_size + FILTER_SLACK;
    size_t scratch_size = room + deflate_bound(room) + sizeof ZLIB_HEADER + CHUNK_FRAME;
    uint8_t *filtered = aligned_malloc(scratch_size);
    if (!filtered)
        return false;
    for (int y = 0; y < rows; y++)
        filter_row(pixels + y * stride, encoder->width, encoder->channels, filtered + y * row_size);
    band->filtered_size = rows * row_size;
    band->adler = deflate_adler(filtered, band->filtered_size);

    uint8_t *chunk = filtered + room;
    size_t prefix = top == 0 ? sizeof ZLIB_HEADER : 0;
    memcpy(chunk + CHUNK_HEAD, ZLIB_HEADER, prefix);
    size_t size = deflate_piece(filtered, band->filtered_size, top + rows == encoder->height,
                                chunk + CHUNK_HEAD + prefix);
    band->size = frame_chunk(chunk, "IDAT", prefix + size);
    band->chunk = size ? malloc(band->size) : NULL;
    if (band->chunk)
        memcpy(band->chunk, chunk, band->size);
    free(filtered);
    return band->chunk != NULL;
}

static void append_chunk(Bytes *png, const char name[4], const uint8_t *data, size_t size) {
    uint8_t chunk[HEADER_SIZE + CHUNK_FRAME];
    memcpy(chunk + CHUNK_HEAD, data, size);
    bytes_append(png, chunk, frame_chunk(chunk, name, size));
}

/* Frees each band once it is copied, so that a huge picture is not held twice. */
static bool join(Encoder *encoder, Bytes *png) {
    size_t size = SIGNATURE_SIZE + HEADER_SIZE + sizeof(uint32_t) + 3 * CHUNK_FRAME;
    for (size_t i = 0; i < encoder->band_count; i++)
        size += encoder->bands[i].size;
    bytes_reserve(png, size);
    bytes_append(png, "\x89PNG\r\n\x1a\n", SIGNATURE_SIZE);
    uint8_t data[HEADER_SIZE] = {
        [8] = 8, [9] = encoder->channels == 4 ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB};
    png_save_uint_32(data, (uint32_t)encoder->width);
    png_save_uint_32(data + 4, (uint32_t)encoder->height);
    append_chunk(png, "IHDR", data, HEADER_SIZE);
    uLong adler = 1;
    for (Band *band = encoder->bands; band < encoder->bands + encoder->band_count; band++) {
        adler = adler32_combine(adler, band->adler, (z_off_t)band->filtered_size);
        bytes_append(png, band->chunk, band->size);
        free(band->chunk);
        band->chunk = NULL;
    }
    png_save_uint_32(data, (uint32_t)adler);
    append_chunk(png, "IDAT", data, sizeof(uint32_t));
    append_chunk(png, "IEND", data, 0);
    return !png->failed;
}

static bool start(Encoder *encoder, int width, int height, bool alpha, Error *error) {
    size_t bands = (size_t)(height + RENDER_BAND_ROWS - 1) / RENDER_BAND_ROWS;
    *encoder = (Encoder){width, height, alpha ? 4 : 3, bands, calloc(bands, sizeof(Band)), NULL};
    return encoder->bands || error_memory(error);
}

static bool finish(Encoder *encoder, bool encoded, Bytes *png, Error *error) {
    *png = (Bytes){0};
    bool done = encoded && encoder->bands && (join(encoder, png) || error_memory(error));
    if (!done)
        bytes_clear(png);
    for (size_t i = 0; encoder->bands && i < encoder->band_count; i++)
        free(encoder->bands[i].chunk);
    free(encoder->bands);
    return done;
}

bool png_of_drawing(const Drawing *drawing, Bytes *png, Job *job, Error *error) {
    Encoder encoder;
    bool encoded = start(&encoder, drawing->rect.width, drawing->rect.height,
                         drawing->style->background.a < 255, error) &&
                   render_draw(drawing, &(Sink){encode_band, &encoder}, job, error);
    return finish(&encoder, encoded, png, error);
}

static bool encode_image_band(void *argument, size_t index, int slot) {
    Encoder *encoder = argument;
    int top = (int)index * RENDER_BAND_ROWS, left = encoder->height - top;
    return encode_band(encoder, top, left < RENDER_BAND_ROWS ? left : RENDER_BAND_ROWS,
                       encoder->image + (size_t)top * encoder->width, (size_t)encoder->width, slot);
}

bool png_of_image(const Rgba *pixels, int width, int height, bool alpha, Bytes *png, Job *job,
                  Error *error) {
    Encoder encoder;
    bool encoded = start(&encoder, width, height, alpha, error);
    encoder.image = pixels;
    encoded =
        encoded && job_run(job, "png", encoder.band_count, encode_image_band, &encoder, error);
    return finish(&encoder, encoded, png, error);
}
