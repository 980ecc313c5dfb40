/* Turns an answer into libmicrohttpd's response, with the headers that the server adds. */
#ifndef SERVER_HTTP_RESPONSE_H
#define SERVER_HTTP_RESPONSE_H

#include "server/http/exchange.h"

/* The answer with all its headers, or NULL without memory. The body is not copied. */
struct MHD_Response *response_build(Exchange *exchange);

/* The answer for HttpServer.out_of_memory, whose status is 503. */
struct MHD_Response *response_out_of_memory(void);

#endif
