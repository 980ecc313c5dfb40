/* Streams the one file out of a multipart/form-data body (RFC 7578).
 *
 * libmicrohttpd's post processor pushes data instead of being read from, gives no parts and no
 * error when a parameter follows the boundary, and cannot tell two files from one. */
#ifndef SERVER_HTTP_FORM_H
#define SERVER_HTTP_FORM_H

#include "server/base/source.h"

enum { FORM_BUFFER_SIZE = 64 << 10, FORM_MAX_BOUNDARY = 200 };

typedef struct {
    Source body;
    bool (*is_parameter)(const char *name);
    enum { FORM_START, FORM_RAW, FORM_FILE, FORM_END } state;
    char delimiter[FORM_MAX_BOUNDARY + sizeof "\r\n--"];
    size_t delimiter_size;
    int parts;
    bool has_file, body_ended;
    size_t start, end; /* of the unread bytes in the buffer */
    size_t content;    /* how many of them are known to come before the next delimiter */
    char buffer[FORM_BUFFER_SIZE];
} Form;

/* Whether a Content-Type, which may be NULL, is multipart/form-data with a boundary. */
bool form_is_multipart(const char *content_type);

/* The file is the part that has a filename, or is named "file". Other fields are passed over, but
 * one for which `is_parameter` (optional) holds is refused, as its sender expects it to act. The
 * stream ends only after the closing boundary. A body with no boundary near its start is passed
 * on as it is. `form` starts zeroed, and must outlive the stream. */
Source form_open(Form *form, Source body, const char *content_type,
                 bool (*is_parameter)(const char *name));

#endif
