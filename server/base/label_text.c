#include "server/base/label_text.h"

void label_text_append(Bytes *text, const char *value, size_t size) {
    size_t written = 0;
    bytes_text(text, "=\"");
    for (size_t i = 0; i < size; i++) {
        char c = value[i];
        if (c != '"' && c != '\\' && c != '\n')
            continue;
        bytes_append(text, value + written, i - written);
        bytes_text(text, c == '\n' ? "\\n" : c == '"' ? "\\\"" : "\\\\");
        written = i + 1;
    }
    bytes_append(text, value + written, size - written);
    bytes_text(text, "\"");
}
