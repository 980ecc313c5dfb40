/* Parses the input as a `where`, and evaluates it on a few lines. */
#include "server/filter/where.h"
#include "server/read/read.h"
#include "tests/fuzz/target.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINES = 3 };

static const char TABLE[] = "id,time,lon,lat,type,size,built,\"a \"\"b\"\"\",team\n"
                            "a,2024-03-01,0,0,tug,1.5,2001-01-01,true,red\n"
                            "a,2024-03-02,179,9,tug,1.5,2001-01-01,true,red\n"
                            "b,2024-03-01,1,1,größe%,,,,red\n"
                            "c,2024-03-05,2,2,,-3,2030-01-01,False,blue\n";

/* Returns false for a refusal. */
static bool evaluate(const char *text, const Content *content, uint8_t satisfied[LINES]) {
    Error error;
    Expression *expression = expression_parse(text, content, &error);
    if (!expression) {
        json_t *message = json_string(error.message), *input = json_string(text);
        fuzz_require(error.kind == ERROR_PARAMETER, "a refusal is a 400");
        fuzz_require(message || !input, "a refusal of UTF-8 is in UTF-8");
        fuzz_require(strlen(text) > EXPRESSION_MOST_BYTES ||
                         (strstr(error.message, "at character") && strstr(error.message, "built")),
                     "a refusal gives the place and the attributes");
        json_decref(message);
        json_decref(input);
        return false;
    }
    fuzz_require(where_cost(expression, content) > 0, "it has a cost");
    fuzz_require(where_evaluate(expression, content, satisfied, &(Job){0}, &error), error.message);
    free(expression);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Content content;
    Error error;
    if (!content.lines.count)
        fuzz_require(read_bytes(TABLE, strlen(TABLE),
                                &(ReadOptions){.keep = "all", .group = "team"}, &content, &(Job){0},
                                &error),
                     error.message);
    char *text = calloc(size + 1, 1), *negation;
    fuzz_require(text, "there is memory");
    memcpy(text, data, size);
    fuzz_require(asprintf(&negation, "NOT (%s)", text) > 0, "there is memory");
    uint8_t holds[LINES], fails[LINES];
    /* The negation may pass a limit. */
    if (evaluate(text, &content, holds) && evaluate(negation, &content, fails)) {
        fuzz_require(holds[0] != fails[0], "a line that lacks no value is on one side");
        for (int line = 0; line < LINES; line++)
            fuzz_require(holds[line] + fails[line] <= 1, "no line is on both sides");
    }
    free(negation);
    free(text);
    return 0;
}
