/* Text cells of CSV that are safe to open in a spreadsheet. */
#ifndef SERVER_BASE_CSV_TEXT_H
#define SERVER_BASE_CSV_TEXT_H

#include "server/base/bytes.h"

/* Appends one cell, quoted where it must be. A text that a spreadsheet would run as a formula gets
 * an apostrophe in front. */
void csv_text_append(Bytes *csv, const char *text);

#endif
