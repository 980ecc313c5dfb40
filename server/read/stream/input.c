#include "server/read/stream/input.h"

#include "server/read/base/limits.h"
#include "server/read/stream/sniff.h"

#include <math.h>
#include <stdlib.h>

static bool within_size(const Input *input, uint64_t size, Error *error) {
    uint64_t limit = input->options->max_bytes;
    return !limit || size <= limit ||
           error_set(error, ERROR_TOO_LARGE,
                     "The upload is larger than the limit of %.6g MB, counted after "
                     "decompression. The daemon's --max-upload-mb sets that limit.",
                     (double)limit / (1 << 20));
}

/* The Source under the gzip layers. It counts, since they may take any amount and give nothing. */
static ssize_t receive(void *context, void *buffer, size_t size, Error *error) {
    Input *input = context;
    ssize_t got = input->source->read(input->source->context, buffer, size, error);
    if (got < 0)
        return -1;
    input->received += (uint64_t)got;
    if (input->options->expected_bytes)
        input->progress->fraction =
            fmin(1, (double)input->received / (double)input->options->expected_bytes);
    /* Compression adds some bytes to a small file. */
    uint64_t counted = input->received / 2;
    return within_size(input, counted, error) && read_progress_check(input->progress, error) ? got
                                                                                             : -1;
}

static bool within_ratio(const Input *input, uint64_t size, Error *error) {
    return size <= LIMIT_GZIP_GRACE_BYTES || size / LIMIT_GZIP_RATIO <= input->received ||
           error_set(error, ERROR_TOO_LARGE,
                     "The gzip stream expands to more than the limit of %d times its size. If the "
                     "file is sound, send it uncompressed.",
                     LIMIT_GZIP_RATIO);
}

/* The Source between the two gzip layers. */
static ssize_t unwrap(void *context, void *buffer, size_t size, Error *error) {
    Input *input = context;
    ssize_t got = gunzip_read(&input->layers[0], buffer, size, error);
    if (got < 0)
        return -1;
    input->inflated[0] += (uint64_t)got;
    return within_ratio(input, input->inflated[0], error) ? got : -1;
}

static bool fill_raw(Input *input, Error *error) {
    while (input->raw_size < INPUT_BLOCK_BYTES && !input->raw_ended) {
        ssize_t got = gunzip_read(&input->layers[1], input->raw + input->raw_size,
                                  INPUT_BLOCK_BYTES - input->raw_size, error);
        if (got < 0)
            return false;
        input->raw_size += (uint32_t)got;
        input->inflated[1] += (uint64_t)got;
        input->raw_ended = got == 0;
    }
    return within_size(input, input->inflated[1], error) &&
           within_ratio(input, input->inflated[1], error) &&
           read_progress_check(input->progress, error);
}

/* Decodes `raw`, which lies in the raw block, onto the end of the window. */
static bool decode_block(Input *input, Cell raw, Error *error) {
    if (!decode_some(&input->decoder, &raw, input->raw_ended, &input->window, error))
        return false;
    memmove(input->raw, raw.text, raw.size);
    input->raw_size = raw.size;
    input->text = input->window.data;
    input->size = input->window.size;
    input->ended = input->raw_ended;
    return true;
}

bool input_fill(Input *input, size_t size, Error *error) {
    if (input->size >= size || input->ended)
        return true;
    memmove(input->window.data, input->text, input->size);
    input->window.size = input->size;
    while (input->size < size && !input->ended)
        if (!fill_raw(input, error) ||
            !decode_block(input, (Cell){input->raw, input->raw_size}, error))
            return false;
    return true;
}

bool input_open(Input *input, const Source *source, const ReadOptions *options,
                ReadProgress *progress, Error *error) {
    input->source = source;
    input->options = options;
    input->progress = progress;
    input->layers[0].from = (Source){receive, input};
    input->layers[1].from = (Source){unwrap, input};
    input->raw = malloc(INPUT_BLOCK_BYTES);
    if (!input->raw)
        return error_memory(error);
    if (!fill_raw(input, error))
        return false;
    Cell head = {input->raw, input->raw_size};
    return sniff_refuse_known(head, error) &&
           decode_open(&input->decoder, options->encoding, &head, error) &&
           decode_block(input, head, error) &&
           sniff_refuse_binary((Cell){input->text, (uint32_t)input->size}, error);
}

void input_expose_bomb(Input *input, Error *error) {
    const Gunzip *outer = &input->layers[0];
    Error found = {0};
    while (!found.kind && outer->compressed && !input->raw_ended &&
           input->inflated[1] / LIMIT_GZIP_RATIO > input->received - outer->stream.avail_in) {
        input->raw_size = 0;
        fill_raw(input, &found);
    }
    if (found.kind == ERROR_TOO_LARGE)
        *error = found;
}

void input_report(const Input *input, Report *report) {
    decode_report(&input->decoder, report);
    if (input->layers[0].compressed)
        report_choice(report, "compression", "gzip");
}

void input_close(Input *input) {
    gunzip_clear(&input->layers[0]);
    gunzip_clear(&input->layers[1]);
    decode_close(&input->decoder);
    free(input->raw);
    bytes_clear(&input->window);
}
