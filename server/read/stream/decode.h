/* Turns an upload's bytes into valid UTF-8. */
#ifndef SERVER_READ_STREAM_DECODE_H
#define SERVER_READ_STREAM_DECODE_H

#include "engine/base/error.h"
#include "server/base/bytes.h"
#include "server/read/base/report.h"

#include <iconv.h>

/* Where nothing names the encoding, each well-formed UTF-8 sequence is kept, and any other byte is
 * read as Windows-1252. So the result does not depend on where the first accent comes. */
typedef struct {
    char name[40];
    bool converts; /* through iconv */
    bool strict;   /* the user said UTF-8 */
    iconv_t converter;
    bool any_utf8, any_legacy;
} Decoder;

/* Whether iconv knows the encoding. False with ERROR_PARAMETER or ERROR_MEMORY. */
bool decode_check_name(const char *name, Error *error);

/* Chooses the encoding from `named` (the option, or NULL) or from the first bytes. Moves `head`
 * past a byte-order mark. */
bool decode_open(Decoder *decoder, const char *named, Cell *head, Error *error);

/* Appends to `text`, and moves `raw` past what it used: all but a character that is cut off. */
bool decode_some(Decoder *decoder, Cell *raw, bool last, Bytes *text, Error *error);

void decode_report(const Decoder *decoder, Report *report);
void decode_close(Decoder *decoder);

#endif
