#include "server/base/csv_text.h"

#include <stdlib.h>
#include <string.h>

static bool is_plain_number(const char *text) {
    char *end;
    (void)strtod(text, &end);
    return end > text && !*end && !text[strspn(text, "0123456789+-.eE")];
}

/* Spreadsheets pass over leading spaces, and East Asian ones also take the full-width signs. */
static bool is_formula(const char *text) {
    static const char *const STARTS[] = {"=",  "+",  "-",  "@",  "\t", "\r",
                                         "\n", "＝", "＋", "－", "＠"};
    text += strspn(text, " ");
    for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++) {
        if (strncmp(text, STARTS[i], strlen(STARTS[i])) == 0)
            return !is_plain_number(text);
    }
    return false;
}

/* Quotes also protect the separators of other locales, and spaces that readers would trim. */
void csv_text_append(Bytes *csv, const char *text) {
    bool quoted = strpbrk(text, "\",;\t\r\n ") != NULL;
    if (quoted)
        bytes_text(csv, "\"");
    if (is_formula(text))
        bytes_text(csv, "'");
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        bytes_append(csv, text, (size_t)(quote - text));
        bytes_text(csv, "\"\"");
    }
    bytes_text(csv, text);
    if (quoted)
        bytes_text(csv, "\"");
}
