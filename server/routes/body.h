/* Writes JSON bodies. jansson would print 0.6 as 0.59999999999999998, and a list of a million rows
 * is better written row by row than built first. */
#ifndef SERVER_ROUTES_BODY_H
#define SERVER_ROUTES_BODY_H

#include "engine/view.h"
#include "server/http/http.h"

#include <jansson.h>

enum { BODY_NUMBER_SIZE = 32 };

/* A short text that reads back as exactly this finite number. Returns `text`. */
const char *body_number(double number, char text[BODY_NUMBER_SIZE]);

/* Appends `value`, whose reference it takes. NULL counts as a failed allocation. */
bool body_json(Bytes *body, json_t *value);

/* Answers with `value`, in the same way. */
bool body_send(HttpRequest *request, int status, json_t *value, Error *error);

/* Each takes both references, and gives the container back, or NULL if either is NULL or memory
 * runs out. So a value is built in a chain and checked once. */
json_t *body_push(json_t *array, json_t *item);
json_t *body_put(json_t *object, const char *key, json_t *item);

json_t *body_box(Box box);

#endif
