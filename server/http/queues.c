/* Work goes to the worker that was idle last, whose caches and heap are still warm, and wakes that
 * one alone.
 *
 * A quarter of a queue's memory is a reserve, for any work that fits in it. The rest is given out
 * strictly in order. So large work is never put off for ever, yet a slow upload of gigabytes holds
 * up no small one. */
#include "server/http/queues.h"

#include "server/http/lifecycle.h"
#include "server/http/problem.h"

#include <assert.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/resource.h>

/* Shorter waits are not worth a system call to see whether the client is still there. */
static const double LONG_WAIT_SECONDS = 1e-3;

/* A smaller answer fits in the socket's buffer, so it is gone at once. */
enum { LARGE_ANSWER = 64 << 10 };

enum { LONG_WORK_NICENESS = 5 };

typedef struct Worker {
    Queues *queues;
    struct Queue *queue;
    struct Worker *next_idle;
    pthread_t thread;
    sem_t wake;
    Exchange *exchange; /* NULL on waking means stop */
    uint64_t memory;
    bool in_reserve;
} Worker;

typedef struct Queue {
    Exchange *first, **end;
    Worker *idle;
    QueueStats stats;
    uint64_t reserve_used;       /* the part of stats.memory that is in the reserve */
    uint64_t unsent;             /* the part that answers hold */
    int running_outside_reserve; /* workers whose memory is not in the reserve */
} Queue;

struct Queues {
    pthread_mutex_t lock;
    bool closed;
    Queue each[QUEUE_COUNT];
    size_t worker_count;
    Worker workers[];
};

static Exchange *unlink_at(Queue *queue, Exchange **link) {
    Exchange *exchange = *link;
    *link = exchange->next;
    if (!*link)
        queue->end = link;
    queue->stats.waiting--;
    return exchange;
}

static uint64_t reserve_of(const Queue *queue) {
    return queue->stats.budget / 4;
}

/* Work that could never fit runs by itself, once most unsent answers have left too. */
static bool fits_outside_reserve(const Queue *queue, uint64_t memory) {
    uint64_t room = queue->stats.budget - reserve_of(queue);
    uint64_t used = queue->stats.memory - queue->reserve_used;
    return (memory <= room && used <= room - memory) ||
           (!queue->running_outside_reserve && used <= room / 2);
}

static void assign(Queue *queue, Exchange *exchange, bool in_reserve) {
    Worker *worker = queue->idle;
    queue->idle = worker->next_idle;
    worker->exchange = exchange;
    worker->memory = exchange->memory;
    worker->in_reserve = in_reserve;
    queue->stats.running++;
    queue->stats.memory += worker->memory;
    queue->reserve_used += in_reserve ? worker->memory : 0;
    queue->running_outside_reserve += !in_reserve;
    sem_post(&worker->wake);
}

static void start_work(Queue *queue) {
    bool blocked = false;
    for (Exchange **link = &queue->first; *link && queue->idle;) {
        const Exchange *exchange = *link;
        bool in_reserve = exchange->memory <= reserve_of(queue) - queue->reserve_used;
        /* The answers that wait to be sent are not counted in the reserve, so they close it. */
        in_reserve &= queue->unsent <= queue->stats.budget - reserve_of(queue);
        if (exchange->is_ready && !in_reserve)
            blocked |= !fits_outside_reserve(queue, exchange->memory);
        if (exchange->is_ready && (in_reserve || !blocked))
            assign(queue, unlink_at(queue, link), in_reserve);
        else
            link = &(*link)->next;
    }
}

static void answer_busy(Exchange *exchange, bool closed) {
    error_set(&exchange->error, ERROR_BUSY, "%s Try again shortly.",
              closed ? "The daemon is stopping." : "The queue of work is full.");
    problem_answer(exchange, 0);
}

bool queues_submit(Queues *queues, Exchange *exchange) {
    Queue *queue = &queues->each[exchange->queue_id];
    exchange->queued = clock_seconds();
    exchange->next = NULL;
    pthread_mutex_lock(&queues->lock);
    bool closed = queues->closed, taken = !closed && queue->stats.waiting < queue->stats.depth;
    if (taken) {
        *queue->end = exchange;
        queue->end = &exchange->next;
        queue->stats.waiting++;
        start_work(queue);
    }
    queue->stats.refused += !taken;
    pthread_mutex_unlock(&queues->lock);
    if (!taken)
        answer_busy(exchange, closed);
    return taken;
}

void queues_set_ready(Queues *queues, Exchange *exchange) {
    pthread_mutex_lock(&queues->lock);
    exchange->is_ready = true;
    for (QueueId id = 0; id < QUEUE_COUNT; id++)
        start_work(&queues->each[id]);
    pthread_mutex_unlock(&queues->lock);
}

static void release_memory(Exchange *exchange) {
    Queues *queues = exchange->server->queues;
    Queue *queue = &queues->each[exchange->queue_id];
    pthread_mutex_lock(&queues->lock);
    assert(queue->unsent >= exchange->held_memory);
    queue->stats.memory -= exchange->held_memory;
    queue->unsent -= exchange->held_memory;
    start_work(queue);
    pthread_mutex_unlock(&queues->lock);
}

static void answer_dropped(Exchange *exchange) {
    error_set(&exchange->error, ERROR_CANCELLED, "The client left.");
    problem_answer(exchange, 0);
}

/* Called with the lock held. */
static void become_idle(Worker *worker) {
    worker->exchange = NULL;
    if (worker->queues->closed) {
        sem_post(&worker->wake);
        return;
    }
    worker->next_idle = worker->queue->idle;
    worker->queue->idle = worker;
    start_work(worker->queue);
}

static void run(Worker *worker, Exchange *exchange) {
    Queues *queues = worker->queues;
    Queue *queue = worker->queue;
    job_record(&exchange->request.job, "queue", exchange->queued);
    if (clock_seconds() - exchange->queued > LONG_WAIT_SECONDS && exchange_is_abandoned(exchange))
        answer_dropped(exchange);
    else
        lifecycle_run(exchange, exchange->work);
    if (exchange->answer.size >= LARGE_ANSWER) {
        exchange->held_memory = exchange->answer.size;
        exchange->release_memory = release_memory;
    }

    /* Being idle before the answer leaves makes this worker the one for the client's next call. */
    pthread_mutex_lock(&queues->lock);
    queue->stats.running--;
    queue->stats.memory += exchange->held_memory - worker->memory;
    queue->unsent += exchange->held_memory;
    queue->reserve_used -= worker->in_reserve ? worker->memory : 0;
    queue->running_outside_reserve -= !worker->in_reserve;
    queue->stats.dropped += exchange->error.kind == ERROR_CANCELLED;
    become_idle(worker);
    pthread_mutex_unlock(&queues->lock);
    if (!exchange->work || !queues_submit(queues, exchange))
        lifecycle_hand_back(exchange);
}

static void *work(void *argument) {
    Worker *worker = argument;
    /* On Linux this lowers one thread, so that quick requests get a core ahead of long work. */
    if (worker->queue != &worker->queues->each[QUEUE_SMALL])
        setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + LONG_WORK_NICENESS);
    for (;;) {
        while (sem_wait(&worker->wake) != 0)
            continue;
        if (!worker->exchange)
            return NULL;
        run(worker, worker->exchange);
    }
}

/* Takes out of the queues, as a list, all that waits or only what its client has left. */
static Exchange *withdraw(Queues *queues, bool all) {
    Exchange *list = NULL;
    double long_ago = clock_seconds() - 100 * LONG_WAIT_SECONDS;
    pthread_mutex_lock(&queues->lock);
    queues->closed |= all;
    for (Queue *queue = queues->each; queue < queues->each + QUEUE_COUNT; queue++) {
        for (Exchange **link = &queue->first; *link;) {
            if (!all && ((*link)->queued > long_ago || !exchange_is_abandoned(*link))) {
                link = &(*link)->next;
                continue;
            }
            Exchange *exchange = unlink_at(queue, link);
            exchange->next = list;
            list = exchange;
            queue->stats.dropped += !all;
        }
        start_work(queue);
        for (; all && queue->idle; queue->idle = queue->idle->next_idle)
            sem_post(&queue->idle->wake);
    }
    pthread_mutex_unlock(&queues->lock);
    return list;
}

void queues_prune(Queues *queues) {
    for (Exchange *next, *exchange = withdraw(queues, false); exchange; exchange = next) {
        next = exchange->next;
        answer_dropped(exchange);
        lifecycle_hand_back(exchange);
    }
}

void queues_close(Queues *queues) {
    for (Exchange *next, *exchange = withdraw(queues, true); exchange; exchange = next) {
        next = exchange->next;
        answer_busy(exchange, true);
        lifecycle_hand_back(exchange);
    }
    while (queues->worker_count) {
        Worker *worker = &queues->workers[--queues->worker_count];
        pthread_join(worker->thread, NULL);
        sem_destroy(&worker->wake);
    }
}

QueueStats queues_stats(Queues *queues, QueueId id) {
    pthread_mutex_lock(&queues->lock);
    QueueStats stats = queues->each[id].stats;
    pthread_mutex_unlock(&queues->lock);
    return stats;
}

/* Small work has spare workers, since some wait for a dataset to load. A large render spreads over
 * the pool by itself, and uploads mostly wait for the network. */
static void plan(const HttpOptions *options, QueueStats plans[QUEUE_COUNT]) {
    uint64_t threads = (uint64_t)job_slots(&(Job){.pool = options->pool});
    uint64_t depth = (uint64_t)options->queue_depth, eighth = options->work_memory / 8;
    plans[QUEUE_SMALL] = (QueueStats){
        .name = "small", .workers = MAX(4, 2 * threads), .depth = depth, .budget = eighth};
    plans[QUEUE_LARGE] = (QueueStats){.name = "large",
                                      .workers = MAX(2, threads / 4),
                                      .depth = (depth + 3) / 4,
                                      .budget = 3 * eighth};
    plans[QUEUE_UPLOAD] = (QueueStats){
        .name = "upload", .workers = 8, .depth = (depth + 3) / 4, .budget = 4 * eighth};
}

static bool add_worker(Queues *queues, Queue *queue) {
    Worker *worker = &queues->workers[queues->worker_count];
    *worker = (Worker){.queues = queues, .queue = queue, .next_idle = queue->idle};
    sem_init(&worker->wake, 0, 0);
    if (pthread_create(&worker->thread, NULL, work, worker) != 0)
        return false;
    pthread_setname_np(worker->thread, queue->stats.name);
    queue->idle = worker;
    queues->worker_count++;
    return true;
}

Queues *queues_create(const HttpOptions *options, Error *error) {
    QueueStats plans[QUEUE_COUNT];
    plan(options, plans);
    size_t count = 0;
    for (QueueId id = 0; id < QUEUE_COUNT; id++)
        count += plans[id].workers;
    Queues *queues = calloc(1, sizeof *queues + count * sizeof(Worker));
    if (!queues) {
        error_memory(error);
        return NULL;
    }
    pthread_mutex_init(&queues->lock, NULL);
    for (QueueId id = 0; id < QUEUE_COUNT; id++) {
        Queue *queue = &queues->each[id];
        *queue = (Queue){.end = &queue->first, .stats = plans[id]};
        for (size_t i = 0; i < plans[id].workers; i++) {
            if (add_worker(queues, queue))
                continue;
            queues_destroy(queues);
            error_set(error, ERROR_MEMORY, "Cannot start %zu worker threads.", count);
            return NULL;
        }
    }
    return queues;
}

void queues_destroy(Queues *queues) {
    if (!queues)
        return;
    queues_close(queues);
    pthread_mutex_destroy(&queues->lock);
    free(queues);
}
