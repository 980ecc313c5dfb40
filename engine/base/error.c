#include "engine/base/error.h"

#include <stdarg.h>
#include <stdio.h>

/* The length of the well-formed UTF-8 sequence at `s`, or 0 (Unicode, table 3-7). */
static int sequence_length(const unsigned char *s) {
    if (s[0] < 0x80)
        return 1;
    if (s[0] < 0xc2 || s[0] > 0xf4)
        return 0;
    int length = s[0] < 0xe0 ? 2 : s[0] < 0xf0 ? 3 : 4;
    unsigned low = s[0] == 0xe0 ? 0xa0 : s[0] == 0xf0 ? 0x90 : 0x80;
    unsigned high = s[0] == 0xed ? 0x9f : s[0] == 0xf4 ? 0x8f : 0xbf;
    if (s[1] < low || s[1] > high)
        return 0;
    for (int i = 2; i < length; i++)
        if ((s[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

bool error_set(Error *error, ErrorKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->kind = kind;
    for (unsigned char *s = (unsigned char *)error->message; *s;) {
        int length = sequence_length(s);
        if (length == 0)
            *s++ = '?';
        s += length;
    }
    return false;
}

bool error_memory(Error *error) {
    return error_set(error, ERROR_MEMORY, "Out of memory.");
}
