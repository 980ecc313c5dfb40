/* The one place where an Error becomes HTTP. */
#ifndef SERVER_HTTP_PROBLEM_H
#define SERVER_HTTP_PROBLEM_H

#include "server/http/exchange.h"

#define PROBLEM_TYPE "application/problem+json"
#define PROBLEM_RETRY_SECONDS "1"

/* Replaces the answer with problem+json for `error`. A `status` of 0 follows the error's kind. */
void problem_answer(Exchange *exchange, int status);

#endif
