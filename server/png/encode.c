/* Each band is filtered and deflated on the thread that drew it, several times faster than libpng
 * would. libpng writes the file around them: an IDAT chunk for each, and a last one for the
 * Adler-32 of the stream, combined from those of the bands. */
#include "server/png/encode.h"

#include "engine/base/aligned.h"
#include "server/png/deflate.h"
#include "server/png/filter.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* What a chunk takes beyond its data, and more than all that is not a band's. */
enum { CHUNK_FRAME = 12, FILE_FRAME = 128 + sizeof(ColourList) };

static const uint8_t ZLIB_HEADER[] = {0x78, 0x01};

typedef struct {
    uint8_t *deflated;
    size_t size, filtered_size;
    uint32_t adler;
    bool inked; /* known only where `blank` is given */
} Band;

typedef struct {
    int width, height, channels;
    size_t band_count;
    Band *bands;
    const Rgba *image; /* where the pixels are already drawn */
    const Rgba *blank; /* a pixel with no ink, where a picture of nothing else is not wanted */
    ColourList list;   /* with one channel */
} Encoder;

static bool has_ink(const Encoder *encoder, int rows, const Rgba *pixels, size_t stride) {
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < encoder->width; x++)
            if (memcmp(&pixels[y * stride + x], encoder->blank, sizeof *pixels) != 0)
                return true;
    return false;
}

static bool encode_band(void *context, int top, int rows, const Rgba *pixels, size_t stride,
                        int slot) {
    (void)slot;
    Encoder *encoder = context;
    Band *band = &encoder->bands[top / RENDER_BAND_ROWS];
    band->inked = encoder->blank && has_ink(encoder, rows, pixels, stride);
    size_t row_size = 1 + (size_t)encoder->width * encoder->channels;
    size_t room = RENDER_BAND_ROWS * row_size + FILTER_SLACK;
    size_t scratch_size = room + deflate_bound(room) + sizeof ZLIB_HEADER;
    uint8_t *filtered = aligned_malloc(scratch_size);
    if (!filtered)
        return false;
    for (int y = 0; y < rows; y++)
        filter_row(pixels + y * stride, encoder->width, encoder->channels, filtered + y * row_size);
    band->filtered_size = rows * row_size;
    band->adler = deflate_adler(filtered, band->filtered_size);

    uint8_t *deflated = filtered + room;
    size_t prefix = top == 0 ? sizeof ZLIB_HEADER : 0;
    memcpy(deflated, ZLIB_HEADER, prefix);
    size_t size = deflate_piece(filtered, band->filtered_size, top + rows == encoder->height,
                                deflated + prefix);
    band->size = prefix + size;
    band->deflated = size ? malloc(band->size) : NULL;
    if (band->deflated)
        memcpy(band->deflated, deflated, band->size);
    free(filtered);
    return band->deflated != NULL;
}

static void append(png_structp writer, png_bytep data, size_t size) {
    bytes_append(png_get_io_ptr(writer), data, size);
}

static void flush_nothing(png_structp writer) {
    (void)writer;
}

/* libpng's own handlers would print. With a valid header, only memory can fail it. */
static void give_up(png_structp writer, png_const_charp message) {
    (void)message;
    png_longjmp(writer, 1);
}

static void ignore(png_structp writer, png_const_charp message) {
    (void)writer, (void)message;
}

static void set_palette(png_structp writer, png_infop info, const ColourList *list) {
    png_color colours[STYLE_INDEXED_COLOURS] = {{0}};
    png_byte alphas[STYLE_INDEXED_COLOURS];
    int alpha_count = 0; /* the colours after these are solid */
    for (int i = 0; i < list->count; i++) {
        Rgba colour = list->colours[i];
        colours[i] = (png_color){colour.r, colour.g, colour.b};
        alphas[i] = colour.a;
        alpha_count = colour.a < 255 ? i + 1 : alpha_count;
    }
    png_set_PLTE(writer, info, colours, list->count);
    if (alpha_count)
        png_set_tRNS(writer, info, alphas, alpha_count, NULL);
}

/* Frees each band once it is copied, so that a huge picture is not held twice. */
static void write_chunks(png_structp writer, png_infop info, Encoder *encoder) {
    static const int TYPES[] = {
        [1] = PNG_COLOR_TYPE_PALETTE, [3] = PNG_COLOR_TYPE_RGB, [4] = PNG_COLOR_TYPE_RGB_ALPHA};
    png_set_IHDR(writer, info, (png_uint_32)encoder->width, (png_uint_32)encoder->height, 8,
                 TYPES[encoder->channels], PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    if (encoder->channels == 1)
        set_palette(writer, info, &encoder->list);
    png_set_sRGB(writer, info, PNG_sRGB_INTENT_PERCEPTUAL);
    png_write_info(writer, info);
    uLong adler = 1;
    for (Band *band = encoder->bands; band < encoder->bands + encoder->band_count; band++) {
        adler = adler32_combine(adler, band->adler, (z_off_t)band->filtered_size);
        png_write_chunk(writer, (png_const_bytep) "IDAT", band->deflated, band->size);
        free(band->deflated);
        band->deflated = NULL;
    }
    png_byte trailer[sizeof(uint32_t)];
    png_save_uint_32(trailer, (png_uint_32)adler);
    png_write_chunk(writer, (png_const_bytep) "IDAT", trailer, sizeof trailer);
    /* png_write_end refuses a file whose rows libpng has not seen. */
    png_write_chunk(writer, (png_const_bytep) "IEND", NULL, 0);
}

static bool try_to_write(png_structp writer, png_infop info, Encoder *encoder) {
    if (setjmp(png_jmpbuf(writer)))
        return false;
    write_chunks(writer, info, encoder);
    return true;
}

static bool join(Encoder *encoder, Bytes *png) {
    size_t size = FILE_FRAME;
    for (size_t i = 0; i < encoder->band_count; i++)
        size += encoder->bands[i].size + CHUNK_FRAME;
    png_structp writer = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, ignore);
    png_infop info = png_create_info_struct(writer);
    png_set_write_fn(writer, png, append, flush_nothing);
    bool written = info && bytes_reserve(png, size) && try_to_write(writer, info, encoder);
    png_destroy_write_struct(&writer, &info);
    return written && !png->failed;
}

static bool start(Encoder *encoder, int width, int height, int channels, Error *error) {
    size_t bands = (size_t)(height + RENDER_BAND_ROWS - 1) / RENDER_BAND_ROWS;
    *encoder = (Encoder){width, height, channels, bands, .bands = calloc(bands, sizeof(Band))};
    return encoder->bands || error_memory(error);
}

static bool is_wanted(const Encoder *encoder) {
    bool wanted = !encoder->blank;
    for (size_t i = 0; i < encoder->band_count; i++)
        wanted |= encoder->bands[i].inked;
    return wanted;
}

static bool finish(Encoder *encoder, bool encoded, Bytes *png, Error *error) {
    *png = (Bytes){0};
    bool done = encoded && encoder->bands &&
                (!is_wanted(encoder) || join(encoder, png) || error_memory(error));
    if (!done)
        bytes_clear(png);
    for (size_t i = 0; encoder->bands && i < encoder->band_count; i++)
        free(encoder->bands[i].deflated);
    free(encoder->bands);
    return done;
}

static bool draw(const Drawing *drawing, bool needs_ink, Bytes *png, Job *job, Error *error) {
    const Style *style = drawing->style;
    bool indexed = style->colours == COLOURS_INDEXED;
    Rgba blank = indexed ? (Rgba){0} : style->background;
    Encoder encoder;
    Sink sink = {encode_band, &encoder};
    int channels = style->background.a < 255 ? 4 : 3;
    bool encoded =
        start(&encoder, drawing->rect.width, drawing->rect.height, indexed ? 1 : channels, error);
    encoder.blank = needs_ink ? &blank : NULL;
    encoded = encoded && (indexed ? render_draw_indexed(drawing, &sink, &encoder.list, job, error)
                                  : render_draw(drawing, &sink, job, error));
    return finish(&encoder, encoded, png, error);
}

bool png_of_drawing(const Drawing *drawing, Bytes *png, Job *job, Error *error) {
    return draw(drawing, false, png, job, error);
}

bool png_of_inked_drawing(const Drawing *drawing, Bytes *png, Job *job, Error *error) {
    return draw(drawing, true, png, job, error);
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
    bool encoded = start(&encoder, width, height, alpha ? 4 : 3, error);
    encoder.image = pixels;
    encoded =
        encoded && job_run(job, "png", encoder.band_count, encode_image_band, &encoder, error);
    return finish(&encoder, encoded, png, error);
}
