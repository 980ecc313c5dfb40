/* Writes JSON bodies. jansson would print 0.6 as 0.59999999999999998, and a list of a million rows
 * is better written row by row than built first. */
#ifndef SERVER_ROUTES_DOCUMENT_H
#define SERVER_ROUTES_DOCUMENT_H

#include "engine/geometry/view.h"
#include "server/base/bytes.h"
#include "server/http/http.h"

#include <jansson.h>

enum { DOCUMENT_NUMBER_SIZE = 32 };

/* A short text that reads back as exactly this finite number. Returns `text`. */
const char *document_number(double number, char text[DOCUMENT_NUMBER_SIZE]);

/* Appends `value`, whose reference it takes. NULL counts as a failed allocation. */
bool document_write(Bytes *body, json_t *value);

/* Appends one object with the members of `object`, whose reference it takes, and then those of the
 * object written in `text`. Neither is empty. The text is not parsed, because jansson's parser
 * drops characters unnoticed when an allocation fails. */
bool document_join(Bytes *body, json_t *object, const char *text);

/* Answers with `value`, in the same way. */
bool document_send(HttpRequest *request, int status, json_t *value, Error *error);

/* Each takes both references, and gives the container back, or NULL if either is NULL or memory
 * runs out. So a value is built in a chain and checked once. */
json_t *document_push(json_t *array, json_t *item);
json_t *document_put(json_t *object, const char *key, json_t *item);

json_t *document_box(Box box);

#endif
