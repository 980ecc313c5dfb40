/* A request that succeeds, for each row of the route table. */
#ifndef TESTS_API_EXAMPLES_H
#define TESTS_API_EXAMPLES_H

#include "server/routes/endpoint.h"
#include "tests/api/fixture.h"

/* It points into itself. */
typedef struct {
    Call call;
    char path[256];
    const char *headers[3]; /* the call's: its Content-Type, then NULL or one more */
} Example;

/* Stores the dataset "example", which the requests are about. `header` may be NULL. */
void example_upload(Daemon *daemon, const char *header);

/* `more` is added to the query. */
void example_of(const HttpRoute *route, const char *more, Example *example);

const char *example_method(const HttpRoute *route);

#endif
