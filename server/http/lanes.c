/* Work goes to the worker that was idle last, whose caches and heap are still warm, and wakes that
 * one alone.
 *
 * A quarter of a lane's memory is a reserve, for any work that fits in it. The rest is given out
 * strictly in turn. So large work is never put off for ever, yet a slow upload of gigabytes holds
 * up no small one. */
#include "server/http/lanes.h"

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
    Lanes *lanes;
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
    LaneStats stats;
    uint64_t reserve_used; /* the part of stats.memory that is in the reserve */
    uint64_t unsent;       /* the part that answers hold */
    int running_in_turn;   /* workers whose memory is not in the reserve */
} Queue;

struct Lanes {
    pthread_mutex_t lock;
    bool closed;
    Queue queues[LANE_COUNT];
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
static bool fits_in_turn(const Queue *queue, uint64_t memory) {
    uint64_t room = queue->stats.budget - reserve_of(queue);
    uint64_t used = queue->stats.memory - queue->reserve_used;
    return (memory <= room && used <= room - memory) ||
           (!queue->running_in_turn && used <= room / 2);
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
    queue->running_in_turn += !in_reserve;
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
            blocked |= !fits_in_turn(queue, exchange->memory);
        if (exchange->is_ready && (in_reserve || !blocked))
            assign(queue, unlink_at(queue, link), in_reserve);
        else
            link = &(*link)->next;
    }
}

static void answer_busy(Exchange *exchange, bool closed) {
    error_set(&exchange->error, ERROR_BUSY, "%s Try again shortly.",
              closed ? "The daemon is stopping." : "The queue of work is full.");
    answer_problem(exchange, 0);
}

bool lanes_submit(Lanes *lanes, Exchange *exchange) {
    Queue *queue = &lanes->queues[exchange->lane];
    exchange->queued = clock_seconds();
    exchange->next = NULL;
    pthread_mutex_lock(&lanes->lock);
    bool closed = lanes->closed, taken = !closed && queue->stats.waiting < queue->stats.depth;
    if (taken) {
        *queue->end = exchange;
        queue->end = &exchange->next;
        queue->stats.waiting++;
        start_work(queue);
    }
    queue->stats.refused += !taken;
    pthread_mutex_unlock(&lanes->lock);
    if (!taken)
        answer_busy(exchange, closed);
    return taken;
}

void lanes_set_ready(Lanes *lanes, Exchange *exchange) {
    pthread_mutex_lock(&lanes->lock);
    exchange->is_ready = true;
    for (Lane lane = 0; lane < LANE_COUNT; lane++)
        start_work(&lanes->queues[lane]);
    pthread_mutex_unlock(&lanes->lock);
}

void lanes_release(Lanes *lanes, Lane lane, uint64_t memory) {
    pthread_mutex_lock(&lanes->lock);
    lanes->queues[lane].stats.memory -= memory;
    lanes->queues[lane].unsent -= memory;
    start_work(&lanes->queues[lane]);
    pthread_mutex_unlock(&lanes->lock);
}

static void answer_dropped(Exchange *exchange) {
    error_set(&exchange->error, ERROR_CANCELLED, "The client left.");
    answer_problem(exchange, 0);
}

/* Called with the lock held. */
static void become_idle(Worker *worker) {
    worker->exchange = NULL;
    if (worker->lanes->closed) {
        sem_post(&worker->wake);
        return;
    }
    worker->next_idle = worker->queue->idle;
    worker->queue->idle = worker;
    start_work(worker->queue);
}

static void run(Worker *worker, Exchange *exchange) {
    Lanes *lanes = worker->lanes;
    Queue *queue = worker->queue;
    job_record(&exchange->request.job, "queue", exchange->queued);
    if (clock_seconds() - exchange->queued > LONG_WAIT_SECONDS && exchange_is_abandoned(exchange))
        answer_dropped(exchange);
    else
        exchange_run(exchange, exchange->work);
    if (exchange->answer.size >= LARGE_ANSWER)
        exchange->held_memory = exchange->answer.size;

    /* Being idle before the answer leaves makes this worker the one for the client's next call. */
    pthread_mutex_lock(&lanes->lock);
    queue->stats.running--;
    queue->stats.memory += exchange->held_memory - worker->memory;
    queue->unsent += exchange->held_memory;
    queue->reserve_used -= worker->in_reserve ? worker->memory : 0;
    queue->running_in_turn -= !worker->in_reserve;
    queue->stats.dropped += exchange->error.kind == ERROR_CANCELLED;
    become_idle(worker);
    pthread_mutex_unlock(&lanes->lock);
    if (!exchange->work || !lanes_submit(lanes, exchange))
        exchange_hand_back(exchange);
}

static void *work(void *argument) {
    Worker *worker = argument;
    /* On Linux this lowers one thread, so that quick requests get a core ahead of long work. */
    if (worker->queue != &worker->lanes->queues[LANE_SMALL])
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
static Exchange *withdraw(Lanes *lanes, bool all) {
    Exchange *list = NULL;
    double long_ago = clock_seconds() - 100 * LONG_WAIT_SECONDS;
    pthread_mutex_lock(&lanes->lock);
    lanes->closed |= all;
    for (Queue *queue = lanes->queues; queue < lanes->queues + LANE_COUNT; queue++) {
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
    pthread_mutex_unlock(&lanes->lock);
    return list;
}

void lanes_prune(Lanes *lanes) {
    for (Exchange *next, *exchange = withdraw(lanes, false); exchange; exchange = next) {
        next = exchange->next;
        answer_dropped(exchange);
        exchange_hand_back(exchange);
    }
}

void lanes_close(Lanes *lanes) {
    for (Exchange *next, *exchange = withdraw(lanes, true); exchange; exchange = next) {
        next = exchange->next;
        answer_busy(exchange, true);
        exchange_hand_back(exchange);
    }
    while (lanes->worker_count) {
        Worker *worker = &lanes->workers[--lanes->worker_count];
        pthread_join(worker->thread, NULL);
        sem_destroy(&worker->wake);
    }
}

LaneStats lanes_stats(Lanes *lanes, Lane lane) {
    pthread_mutex_lock(&lanes->lock);
    LaneStats stats = lanes->queues[lane].stats;
    pthread_mutex_unlock(&lanes->lock);
    return stats;
}

/* Small work has spare workers, since some wait for a dataset to load. A large render spreads over
 * the pool by itself, and uploads mostly wait for the network. */
static void plan(const HttpOptions *options, LaneStats plans[LANE_COUNT]) {
    uint64_t threads = (uint64_t)job_slots(&(Job){.pool = options->pool});
    uint64_t depth = (uint64_t)options->queue_depth, eighth = options->work_memory / 8;
    plans[LANE_SMALL] = (LaneStats){
        .name = "small", .workers = MAX(4, 2 * threads), .depth = depth, .budget = eighth};
    plans[LANE_LARGE] = (LaneStats){.name = "large",
                                    .workers = MAX(2, threads / 4),
                                    .depth = (depth + 3) / 4,
                                    .budget = 3 * eighth};
    plans[LANE_UPLOAD] =
        (LaneStats){.name = "upload", .workers = 8, .depth = (depth + 3) / 4, .budget = 4 * eighth};
}

static bool add_worker(Lanes *lanes, Queue *queue) {
    Worker *worker = &lanes->workers[lanes->worker_count];
    *worker = (Worker){.lanes = lanes, .queue = queue, .next_idle = queue->idle};
    sem_init(&worker->wake, 0, 0);
    if (pthread_create(&worker->thread, NULL, work, worker) != 0)
        return false;
    pthread_setname_np(worker->thread, queue->stats.name);
    queue->idle = worker;
    lanes->worker_count++;
    return true;
}

Lanes *lanes_create(const HttpOptions *options, Error *error) {
    LaneStats plans[LANE_COUNT];
    plan(options, plans);
    size_t count = 0;
    for (Lane lane = 0; lane < LANE_COUNT; lane++)
        count += plans[lane].workers;
    Lanes *lanes = calloc(1, sizeof *lanes + count * sizeof(Worker));
    if (!lanes) {
        error_memory(error);
        return NULL;
    }
    pthread_mutex_init(&lanes->lock, NULL);
    for (Lane lane = 0; lane < LANE_COUNT; lane++) {
        Queue *queue = &lanes->queues[lane];
        *queue = (Queue){.end = &queue->first, .stats = plans[lane]};
        for (size_t i = 0; i < plans[lane].workers; i++) {
            if (add_worker(lanes, queue))
                continue;
            lanes_destroy(lanes);
            error_set(error, ERROR_MEMORY, "Cannot start %zu worker threads.", count);
            return NULL;
        }
    }
    return lanes;
}

void lanes_destroy(Lanes *lanes) {
    if (!lanes)
        return;
    lanes_close(lanes);
    pthread_mutex_destroy(&lanes->lock);
    free(lanes);
}
