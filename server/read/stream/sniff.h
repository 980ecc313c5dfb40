/* What the first bytes of an upload say that it is. */
#ifndef SERVER_READ_STREAM_SNIFF_H
#define SERVER_READ_STREAM_SNIFF_H

#include "engine/base/error.h"
#include "server/read/base/cell.h"

typedef enum { FORMAT_UNKNOWN, FORMAT_TABLE, FORMAT_JSON, FORMAT_GPX } Format;

/* Fails, saying how to convert it, for a workbook, an archive or the like. Takes raw bytes. */
bool sniff_refuse_known(Cell head, Error *error);

/* Fails for anything else that is not text. This and sniff_format take decoded text. */
bool sniff_refuse_binary(Cell head, Error *error);

Format sniff_format(Cell head);

#endif
