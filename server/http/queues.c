#include "server/http/queues.h"

#include "engine/base/priority.h"
#include "server/http/lifecycle.h"
#include "server/http/problem.h"

#include <assert.h>
#include <stdlib.h>
#include <sys/param.h>

/* Shorter waits are not worth a system call to see whether the client is still there. */
static const double LONG_WAIT_SECONDS = 1e-3;

/* A smaller answer fits in the socket's buffer, so it is gone at once. */
enum { LARGE_ANSWER = 64 << 10 };

struct Queues {
    pthread_mutex_t lock;
    bool closed;
    Schedule schedule;
    Pool *long_pool;
    size_t worker_count;
    Worker workers[];
};

static void answer_busy(Exchange *exchange, bool closed) {
    error_set(&exchange->error, ERROR_BUSY, "%s Try again shortly.",
              closed ? "The daemon is stopping." : "The queue of work is full.");
    problem_answer(exchange, 0);
}

static void answer_dropped(Exchange *exchange) {
    error_set(&exchange->error, ERROR_CANCELLED, "The client left.");
    problem_answer(exchange, 0);
}

/* Called with the lock held. One that has waited for a shared job has had a place already. */
static bool enqueue(Queues *queues, Exchange *exchange) {
    Queue *queue = schedule_queue_of(&queues->schedule, exchange);
    bool taken =
        !queues->closed && (queue->stats.waiting < queue->stats.depth || exchange->has_waited);
    exchange->has_waited |= exchange->prerequisites.is_missing;
    exchange->queued = clock_seconds();
    exchange->is_abandoned = false;
    if (taken)
        schedule_append(&queues->schedule, exchange);
    queue->stats.refused += !taken;
    return taken;
}

bool queues_submit(Queues *queues, Exchange *exchange) {
    pthread_mutex_lock(&queues->lock);
    bool closed = queues->closed, taken = enqueue(queues, exchange);
    schedule_start(&queues->schedule);
    pthread_mutex_unlock(&queues->lock);
    if (!taken)
        answer_busy(exchange, closed);
    return taken;
}

void queues_set_ready(Queues *queues, Exchange *exchange) {
    pthread_mutex_lock(&queues->lock);
    exchange->is_ready = true;
    schedule_start(&queues->schedule);
    pthread_mutex_unlock(&queues->lock);
}

static void sleep_until_woken(Worker *worker) {
    while (sem_wait(&worker->wake) != 0)
        continue;
}

static void make_room(const Worker *worker, const HttpOptions *options) {
    if (options->make_room)
        options->make_room(options->context, worker->grant.bytes, worker->granted);
}

bool queues_reserve(Queues *queues, Exchange *exchange, uint64_t bytes, Activity activity,
                    Error *error) {
    Worker *worker = exchange->worker;
    Grant *grant = &worker->grant;
    if (activity == grant->activity && bytes <= grant->bytes)
        return true;
    pthread_mutex_lock(&queues->lock);
    schedule_regrant(&queues->schedule, worker, bytes, activity);
    if (queues->closed)
        schedule_refuse_regrant(&queues->schedule, worker);
    schedule_start(&queues->schedule);
    pthread_mutex_unlock(&queues->lock);
    sleep_until_woken(worker);
    make_room(worker, exchange->server->options);
    return (activity == grant->activity && bytes <= grant->bytes) ||
           error_set(error, ERROR_CANCELLED, "The work was cancelled.");
}

static void release_memory(Exchange *exchange) {
    Queues *queues = exchange->server->queues;
    Account *account = &queues->schedule.budget.of[exchange->queue_id];
    pthread_mutex_lock(&queues->lock);
    assert(account->unsent >= exchange->held_memory);
    account->unsent -= exchange->held_memory;
    schedule_start(&queues->schedule);
    pthread_mutex_unlock(&queues->lock);
}

/* A shared job goes on without its client, since others may want the value, and so may a retry. */
static bool is_cancelled(void *context) {
    Exchange *exchange = context;
    return exchange->server->aborting ||
           (!exchange->prerequisites.is_job && exchange_is_abandoned(exchange));
}

static void run_handler(Worker *worker, Exchange *exchange) {
    Job *job = &exchange->request.job;
    Prerequisites *prerequisites = &exchange->prerequisites;
    bool is_job = worker->queue_id == QUEUE_SHARED;
    exchange->worker = worker;
    job->pool = worker->queue_id == QUEUE_SMALL ? exchange->server->options->pool
                                                : worker->queues->long_pool;
    job->cancelled = is_cancelled;
    job->context = exchange;
    /* A body can be read only once, so an upload's handler cannot start over. */
    job->prerequisites = worker->queue_id == QUEUE_UPLOAD ? NULL : prerequisites;
    bool waited = prerequisites->is_job || clock_seconds() - exchange->queued > LONG_WAIT_SECONDS;
    prerequisites_begin(prerequisites, is_job);
    job_record(job, "queue", exchange->queued);
    if (!is_job && waited && exchange_is_abandoned(exchange))
        answer_dropped(exchange);
    else
        lifecycle_run(exchange, exchange->work);
    if (!exchange->work)
        prerequisites_finish(prerequisites);
    else if (!is_job || prerequisites->is_missing)
        prerequisites_release(prerequisites);
    if (exchange->answer.size >= LARGE_ANSWER) {
        exchange->held_memory = exchange->answer.size;
        exchange->release_memory = release_memory;
    }
}

/* Called with the lock held. */
static void become_idle(Worker *worker, Queue *queue) {
    worker->exchange = NULL;
    queue->stats.running--;
    if (worker->queues->closed) {
        sem_post(&worker->wake);
        return;
    }
    worker->next_idle = queue->idle;
    queue->idle = worker;
}

static void run(Worker *worker, Exchange *exchange) {
    Queues *queues = worker->queues;
    Schedule *schedule = &queues->schedule;
    Queue *queue = &schedule->each[worker->queue_id];
    make_room(worker, exchange->server->options);
    run_handler(worker, exchange);

    /* Being idle before the answer leaves makes this worker the one for the client's next call. */
    pthread_mutex_lock(&queues->lock);
    budget_give_back(&schedule->budget, &worker->grant);
    schedule->budget.of[exchange->queue_id].unsent += exchange->held_memory;
    queue->stats.dropped += !exchange->work && exchange->error.kind == ERROR_CANCELLED;
    if (worker->queue_id == QUEUE_SHARED)
        schedule_end_job(schedule, worker);
    bool closed = queues->closed, goes_on = exchange->work && enqueue(queues, exchange);
    become_idle(worker, queue);
    schedule_start(schedule);
    pthread_mutex_unlock(&queues->lock);
    if (goes_on)
        return;
    if (exchange->work)
        answer_busy(exchange, closed);
    lifecycle_hand_back(exchange);
}

static void *work(void *argument) {
    Worker *worker = argument;
    if (worker->queue_id != QUEUE_SMALL)
        priority_lower();
    for (;;) {
        sleep_until_woken(worker);
        if (!worker->exchange)
            return NULL;
        run(worker, worker->exchange);
    }
}

/* One whose client has left stays if it stands for a shared job, unless places are running out. */
static bool is_unwanted(Schedule *schedule, const Queue *queue, Exchange *exchange) {
    if (!exchange->is_abandoned) {
        if (clock_seconds() - exchange->queued < 100 * LONG_WAIT_SECONDS ||
            !exchange_is_abandoned(exchange))
            return false;
        if (!exchange->prerequisites.is_missing || schedule_is_provided_for(schedule, exchange))
            return true;
        exchange->is_abandoned = true;
    }
    return exchange->server->draining || queue->stats.waiting > (queue->stats.depth + 1) / 2;
}

/* Takes out of the queues, as a list, all that waits or only what its client has left. */
static Exchange *withdraw(Queues *queues, bool all) {
    Schedule *schedule = &queues->schedule;
    Exchange *list = NULL;
    pthread_mutex_lock(&queues->lock);
    queues->closed |= all;
    for (Queue *queue = schedule->each; queue < schedule->each + QUEUE_COUNT; queue++) {
        for (Exchange **link = &queue->first; *link;) {
            if (!all && !is_unwanted(schedule, queue, *link)) {
                link = &(*link)->next;
                continue;
            }
            Exchange *exchange = schedule_unlink(queue, link);
            exchange->next = list;
            list = exchange;
            queue->stats.dropped += !all;
        }
        for (; all && queue->idle; queue->idle = queue->idle->next_idle)
            sem_post(&queue->idle->wake);
    }
    for (Worker *worker = queues->workers; worker < queues->workers + queues->worker_count;
         worker++)
        if (worker->exchange && worker->grant.activity == ACTIVITY_WAITING &&
            (all || exchange_is_abandoned(worker->exchange)))
            schedule_refuse_regrant(schedule, worker);
    schedule_start(schedule);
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
    QueueStats stats = queues->schedule.each[id].stats;
    stats.memory = budget_used(&queues->schedule.budget, id);
    pthread_mutex_unlock(&queues->lock);
    return stats;
}

/* Small work has spare workers, since some wait for a picture that another is drawing. A large
 * render spreads over the pool by itself, and uploads mostly wait for the network. Two busy
 * datasets take four workers with their shared jobs, which leaves two for the rest. A whole map's
 * tiles may wait for one job, so that queue is as deep as theirs. */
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
        .name = "upload", .workers = 8, .depth = (depth + 3) / 4, .budget = 2 * eighth};
    plans[QUEUE_SHARED] = (QueueStats){
        .name = "shared", .workers = MAX(6, threads / 2), .depth = depth, .budget = 2 * eighth};
}

static bool add_worker(Queues *queues, QueueId id) {
    Queue *queue = &queues->schedule.each[id];
    Worker *worker = &queues->workers[queues->worker_count];
    *worker = (Worker){.queues = queues, .queue_id = id, .next_idle = queue->idle};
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
    if (!(queues->long_pool = pool_create_low(pool_slots(options->pool), error))) {
        queues_destroy(queues);
        return NULL;
    }
    for (QueueId id = 0; id < QUEUE_COUNT; id++) {
        Queue *queue = &queues->schedule.each[id];
        *queue = (Queue){.end = &queue->first,
                         .workers = queues->workers + queues->worker_count,
                         .stats = plans[id]};
        queues->schedule.budget.of[id].share = plans[id].budget;
        for (size_t i = 0; i < plans[id].workers; i++) {
            if (add_worker(queues, id))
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
    pool_destroy(queues->long_pool);
    pthread_mutex_destroy(&queues->lock);
    free(queues);
}
