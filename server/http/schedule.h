/* Decides which waiting exchange goes to which worker, and when. The caller does the locking.
 *
 * Work goes to the worker that was idle last, whose caches and heap are still warm, and wakes that
 * one alone. Memory outside the reserves is given out strictly in order, so large work is never put
 * off for ever. */
#ifndef SERVER_HTTP_SCHEDULE_H
#define SERVER_HTTP_SCHEDULE_H

#include "server/http/budget.h"
#include "server/http/exchange.h"

#include <semaphore.h>

typedef struct Worker {
    Queues *queues;
    QueueId queue_id;
    struct Worker *next_idle;
    pthread_t thread;
    sem_t wake;
    Exchange *exchange; /* NULL on waking means stop */
    Grant grant;
    uint64_t granted;      /* to all work, when this got its own */
    Grant wanted;          /* while `grant` is ACTIVITY_WAITING */
    uint64_t key, dataset; /* of its shared job */
} Worker;

typedef struct {
    const char *name;
    uint64_t waiting, depth, running, workers, memory, budget, refused, dropped;
} QueueStats;

typedef struct {
    Exchange *first, **end;
    Worker *workers, *idle;
    QueueStats stats; /* but for `memory` */
    uint64_t holding; /* how many of those that wait hold prerequisites in memory */
} Queue;

typedef struct {
    Queue each[QUEUE_COUNT];
    Budget budget;
    QueueId turn; /* the queue that has first call on memory */
} Schedule;

/* To the end of its own queue, or if it lacks a prerequisite to the shared jobs'. That is in order
 * of arrival, so that a request with several prerequisites does not wait its whole length for each.
 */
void schedule_append(Schedule *schedule, Exchange *exchange);
Queue *schedule_queue_of(Schedule *schedule, const Exchange *exchange);
Exchange *schedule_unlink(Queue *queue, Exchange **link);

/* Starts all that can start, and wakes the workers that can now have the memory they wanted. */
void schedule_start(Schedule *schedule);

/* Has the worker wait, on `wake`, for this in place of its grant. */
void schedule_regrant(Schedule *schedule, Worker *worker, uint64_t bytes, Activity activity);

/* Wakes such a worker with the grant that it had. */
void schedule_refuse_regrant(Schedule *schedule, Worker *worker);

/* Whether a running job, or an exchange ahead of it in the queue, will make what it lacks. */
bool schedule_is_provided_for(const Schedule *schedule, const Exchange *exchange);

/* Sends those that waited for the worker's shared job back to their own queues, if it is over. */
void schedule_end_job(Schedule *schedule, const Worker *worker);

#endif
