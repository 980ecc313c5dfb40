#include "server/http/reserve.h"

#include "server/http/queues.h"

bool http_reserve_to_read(HttpRequest *request, uint64_t memory, Error *error) {
    Exchange *exchange = exchange_of(request);
    return queues_reserve(exchange->server->queues, exchange, memory, ACTIVITY_READING, error);
}

bool http_reserve_to_compute(HttpRequest *request, uint64_t memory, Error *error) {
    Exchange *exchange = exchange_of(request);
    return queues_reserve(exchange->server->queues, exchange, memory, ACTIVITY_COMPUTING, error);
}
