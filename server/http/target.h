/* The request target: its path and query, parsed strictly and matched against routes.
 * libmicrohttpd's own parsing turns %2F into a slash, cuts at %00 and hides repeated names. */
#ifndef SERVER_HTTP_TARGET_H
#define SERVER_HTTP_TARGET_H

#include "server/http/http.h"

enum { TARGET_MAX_SIZE = 16 << 10, TARGET_MAX_SEGMENTS = 24 };

typedef struct {
    const char *authority;               /* of a target in the form "http://host/path", else NULL */
    char *segments[TARGET_MAX_SEGMENTS]; /* "/" has one, which is empty */
    size_t segment_count;
    HttpPair *query; /* as in HttpRequest */
    size_t query_count;
    const char *token; /* or NULL */
} Target;

/* How many bytes target_parse needs for this text. */
size_t target_room(const char *text);

/* Every string in `target` is valid UTF-8 and lies in `room`, which is aligned like a pointer. */
bool target_parse(const char *text, void *room, Target *target, Error *error);

/* Whether the path, from segment `first` on, fits a route's pattern. */
bool target_matches(const Target *target, size_t first, const char *pattern);

/* Gives the captures of a pattern that matches, by cutting their endings off the segments. */
void target_capture(Target *target, size_t first, const char *pattern,
                    const char *captures[HTTP_MAX_CAPTURES]);

/* Overwrites with asterisks the value of every parameter that looks as if it were a token. */
void target_hide_tokens(char *text);

#endif
