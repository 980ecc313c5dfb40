/* An upload as a moving window of UTF-8 text: inflated, decoded, and held to its limits. */
#ifndef SERVER_READ_STREAM_INPUT_H
#define SERVER_READ_STREAM_INPUT_H

#include "server/read/base/options.h"
#include "server/read/base/progress.h"
#include "server/read/stream/decode.h"
#include "server/read/stream/gunzip.h"

typedef struct {
    /* The text that has arrived and is not used up yet. Readers may change it in place. */
    char *text;
    size_t size;
    bool ended; /* no more will come */

    const Source *source;
    const ReadOptions *options;
    ReadProgress *progress;
    Gunzip layers[2];               /* a client may compress a file that is compressed already */
    uint64_t received, inflated[2]; /* bytes from the source, and out of each layer */
    char *raw;                      /* a block of bytes before decoding */
    uint32_t raw_size;
    bool raw_ended;
    Decoder decoder;
    Bytes window;
} Input;

/* Fills the window with the first block, and refuses what is not text. `input` starts zeroed, must
 * not move, and needs input_close even after a failure. */
bool input_open(Input *input, const Source *source, const ReadOptions *options,
                ReadProgress *progress, Error *error);

/* Makes the window at least `size` bytes long, unless the upload ends first. What it then holds
 * does not depend on the pieces in which the upload arrived. */
bool input_fill(Input *input, size_t size, Error *error);

static inline void input_consume(Input *input, size_t size) {
    input->text += size;
    input->size -= size;
}

/* For an upload that was refused as unreadable. If it is a gzip bomb, that becomes the reason. */
void input_expose_bomb(Input *input, Error *error);

void input_report(const Input *input, Report *report);
void input_close(Input *input);

#endif
