/* The workers, their bounded queues and the budget for memory in flight. Each lane has its own
 * share of all three. Every function but lanes_destroy may be called from any thread. */
#ifndef SERVER_HTTP_LANES_H
#define SERVER_HTTP_LANES_H

#include "server/http/exchange.h"

Lanes *lanes_create(const HttpOptions *options, Error *error);

/* Refuses all that waits and all that comes later, and waits for the work that runs. */
void lanes_close(Lanes *lanes);

/* Closes first. Every exchange must have been destroyed. Accepts NULL. */
void lanes_destroy(Lanes *lanes);

/* Queues an exchange that is `working` and has `work`. It starts once it `is_ready`, and ends in
 * exchange_hand_back. On failure the exchange has its answer, and stays with the caller. */
bool lanes_submit(Lanes *lanes, Exchange *exchange);

/* Lets an exchange start that was submitted before it was ready. */
void lanes_set_ready(Lanes *lanes, Exchange *exchange);

/* Gives back an exchange's `held_memory`. */
void lanes_release(Lanes *lanes, Lane lane, uint64_t memory);

/* Frees the places of those whose clients have left. */
void lanes_prune(Lanes *lanes);

typedef struct {
    const char *name;
    uint64_t waiting, depth, running, workers, memory, budget, refused, dropped;
} LaneStats;

LaneStats lanes_stats(Lanes *lanes, Lane lane);

#endif
