/* Streams JSON text, one value or many in a row, as events. yajl does the syntax. Around it, this
 * bounds the depth and the size of a token, survives a failed allocation, and takes the NaN and
 * Infinity that Python writes for null. */
#ifndef SERVER_READ_JSON_EVENTS_H
#define SERVER_READ_JSON_EVENTS_H

#include "server/read/stream/input.h"

typedef enum {
    EVENT_NULL,
    EVENT_NUMBER, /* with its digits as they were written */
    EVENT_TEXT,   /* a string, true or false */
    EVENT_KEY,
    EVENT_OBJECT,
    EVENT_LIST,
    EVENT_END, /* of an object or a list */
} Event;

/* `text` lasts for the call. To stop, fill the Error and return false. */
typedef bool (*EventHandler)(void *context, Event event, Cell text);

bool events_parse(Input *input, EventHandler handler, void *context, Error *error);

#endif
