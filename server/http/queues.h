/* Bounded queues of work, each with its own workers and its share of the budget for memory in
 * flight. Every function but queues_destroy may be called from any thread. */
#ifndef SERVER_HTTP_QUEUES_H
#define SERVER_HTTP_QUEUES_H

#include "server/http/schedule.h"

Queues *queues_create(const HttpOptions *options, Error *error);

/* Refuses all that waits and all that comes later, and waits for the work that runs. */
void queues_close(Queues *queues);

/* Closes first. Every exchange must have been destroyed. Accepts NULL. */
void queues_destroy(Queues *queues);

/* Queues an exchange that is `working` and has `work`. It starts once it `is_ready`, and ends in
 * lifecycle_hand_back. On failure the exchange has its answer, and stays with the caller. */
bool queues_submit(Queues *queues, Exchange *exchange);

/* Lets an exchange start that was submitted before it was ready. */
void queues_set_ready(Queues *queues, Exchange *exchange);

/* On the exchange's worker: waits until it has at least `bytes` for this activity. It fails with
 * ERROR_CANCELLED if the client leaves or the queues close meanwhile. */
bool queues_reserve(Queues *queues, Exchange *exchange, uint64_t bytes, Activity activity,
                    Error *error);

/* Frees the places of those whose clients have left. */
void queues_prune(Queues *queues);

QueueStats queues_stats(Queues *queues, QueueId id);

#endif
