/* Which lines satisfy an expression. As in SQL, a comparison with a missing value is neither true
 * nor false, and neither is its negation. */
#ifndef SERVER_FILTER_WHERE_H
#define SERVER_FILTER_WHERE_H

#include "engine/base/job.h"
#include "server/filter/expression.h"

/* Sets each line's byte to 1 or 0. */
bool where_evaluate(const Expression *expression, const Content *content, uint8_t *satisfied,
                    Job *job, Error *error);

/* About how many steps that takes. */
uint64_t where_cost(const Expression *expression, const Content *content);

/* In the pattern, % stands for any characters, _ for one, and a backslash makes the next one plain.
 * It takes at most the text's length for each character of the pattern. */
bool where_like(const char *text, const char *pattern);

#endif
