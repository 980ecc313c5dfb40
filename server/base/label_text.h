/* Writes a label as Prometheus does, in its text format and in the name of a series. */
#ifndef SERVER_BASE_LABEL_TEXT_H
#define SERVER_BASE_LABEL_TEXT_H

#include "server/base/bytes.h"

/* Appends ="VALUE", with backslashes, quotes and line feeds escaped. */
void label_text_append(Bytes *text, const char *value, size_t size);

#endif
