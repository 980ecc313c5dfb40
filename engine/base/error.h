/* The one error type. A function that can fail takes an Error last, and returns false or NULL
 * after filling it. Messages are UTF-8 sentences for the user, and name the remedy. */
#ifndef ENGINE_BASE_ERROR_H
#define ENGINE_BASE_ERROR_H

#include <stdbool.h>

typedef enum {
    ERROR_NONE,
    ERROR_PARAMETER,    /* a parameter is unknown, malformed or does not apply */
    ERROR_UNREADABLE,   /* a body cannot be read as lines */
    ERROR_TOO_LARGE,    /* input is past a limit */
    ERROR_NOT_FOUND,    /* no such route, dataset, line or tile */
    ERROR_METHOD,       /* the route does not take this method */
    ERROR_PRECONDITION, /* the dataset is not in the state that the request is meant for */
    ERROR_UNAUTHORIZED, /* a token is missing or wrong */
    ERROR_FORBIDDEN,    /* refused whatever the token */
    ERROR_BUSY,         /* a queue or budget is full: try again later */
    ERROR_CANCELLED,    /* nobody waits for the result any more */
    ERROR_MEMORY,       /* an allocation failed */
    ERROR_STORAGE,      /* a file or the database cannot be read or written */
    ERROR_DAMAGED,      /* stored data fails its checksum */
    ERROR_INTERNAL,
    ERROR_DEFERRED, /* no failure: the work is to start over once what it needs has been made */
} ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[640];
} Error;

/* Fills `error` and returns false. A message that is too long is cut, and
 * bytes that are not UTF-8 become '?', so that it can always go into JSON. */
bool error_set(Error *error, ErrorKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Reports a failed allocation and returns false. */
bool error_memory(Error *error);

#endif
