/* The caller always works on its own batch, and pool threads join whichever batch has tasks left.
 * So a job makes progress however busy the pool is, and a small job never waits for a large one. */
#include "engine/base/pool.h"

#include "engine/base/clock.h"
#include "engine/base/cpu.h"
#include "engine/base/priority.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Waking a thread costs about as much as a small task, and the stages of one picture follow each
 * other within microseconds, so a thread looks for more work this long before it sleeps. It
 * must not yield meanwhile: long work would then keep the core until the next tick of the clock. */
static const double SPIN_SECONDS = 150e-6;

enum { MAX_STEERED = 7 };

typedef struct Batch {
    struct Batch *next;
    Tasks tasks;
    atomic_size_t started;
    atomic_int helpers; /* changed under the pool's lock */
    atomic_bool failed;
} Batch;

typedef struct {
    Pool *pool;
    pthread_t thread;
    int slot;
    bool asleep, steered; /* under the lock */
    cpu_set_t cores;      /* while steered, those to go back to */
} Worker;

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t work, done;
    Batch *batches;
    atomic_uint posted; /* how many batches have ever been offered */
    bool stopping, is_low;
    int worker_count;
    Worker workers[];
};

/* Runs the batch's next task. False when none is left. */
static bool step(Batch *batch, int slot) {
    size_t index = batch->started++;
    if (index >= batch->tasks.count)
        return false;
    if (!batch->tasks.task(batch->tasks.argument, index, slot)) {
        batch->failed = true;
        batch->started = batch->tasks.count;
    }
    return true;
}

/* The oldest batch with tasks left. */
static Batch *choose(const Pool *pool) {
    Batch *best = NULL;
    for (Batch *batch = pool->batches; batch; batch = batch->next)
        if (batch->started < batch->tasks.count)
            best = batch;
    return best;
}

static void wait_for_work(Pool *pool, Worker *worker) {
    unsigned seen = pool->posted;
    pthread_mutex_unlock(&pool->lock);
    for (double end = clock_seconds() + SPIN_SECONDS;
         pool->posted == seen && clock_seconds() < end;)
        cpu_pause();
    pthread_mutex_lock(&pool->lock);
    worker->asleep = true;
    if (pool->posted == seen && !pool->stopping)
        pthread_cond_wait(&pool->work, &pool->lock);
    if (worker->steered)
        sched_setaffinity(0, sizeof worker->cores, &worker->cores);
    worker->asleep = worker->steered = false;
}

/* In a virtual machine, Linux often wakes a thread on the waker's own core, where it then waits for
 * milliseconds beside an idle one. So this core is barred to sleepers until they have woken. On
 * two cores, that takes a new eta after a pause from 5.3 ms to 4.6. It is only a hint, and with
 * many cores one fewer matters less than the system calls. */
static void steer_sleepers(Pool *pool) {
    for (int i = 0; i < pool->worker_count && pool->worker_count <= MAX_STEERED; i++) {
        Worker *worker = &pool->workers[i];
        int here = sched_getcpu();
        if (!worker->asleep || worker->steered || here < 0 ||
            pthread_getaffinity_np(worker->thread, sizeof worker->cores, &worker->cores) != 0)
            continue;
        cpu_set_t others = worker->cores;
        CPU_CLR(here, &others);
        worker->steered = pthread_setaffinity_np(worker->thread, sizeof others, &others) == 0;
    }
}

static void *work(void *argument) {
    Worker *worker = argument;
    Pool *pool = worker->pool;
    if (pool->is_low)
        priority_lower();
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        Batch *batch = choose(pool);
        if (!batch) {
            wait_for_work(pool, worker);
            continue;
        }
        batch->helpers++;
        pthread_mutex_unlock(&pool->lock);
        while (step(batch, worker->slot))
            continue;
        pthread_mutex_lock(&pool->lock);
        if (--batch->helpers == 0)
            pthread_cond_broadcast(&pool->done);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void offer(Pool *pool, Batch *batch) {
    pthread_mutex_lock(&pool->lock);
    batch->next = pool->batches;
    pool->batches = batch;
    pool->posted++;
    steer_sleepers(pool);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->work);
}

static void withdraw(Pool *pool, Batch *batch) {
    for (double end = clock_seconds() + SPIN_SECONDS; batch->helpers && clock_seconds() < end;)
        cpu_pause();
    pthread_mutex_lock(&pool->lock);
    Batch **link = &pool->batches;
    while (*link != batch)
        link = &(*link)->next;
    *link = batch->next;
    while (batch->helpers)
        pthread_cond_wait(&pool->done, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

bool pool_run(Pool *pool, const Tasks *tasks) {
    Batch batch = {.tasks = *tasks};
    bool shared = tasks->count > 1 && pool_slots(pool) > 1;
    if (shared)
        offer(pool, &batch);
    while (step(&batch, 0) && tasks->proceed(tasks->context, batch.started))
        continue;
    batch.started = tasks->count;
    if (shared)
        withdraw(pool, &batch);
    return !batch.failed;
}

int pool_slots(const Pool *pool) {
    return pool ? pool->worker_count + 1 : 1;
}

static int usable_cores(void) {
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
}

static Pool *create(int threads, bool is_low, Error *error) {
    int wanted = (threads > 0 ? threads : usable_cores()) - 1;
    Pool *pool = calloc(1, sizeof *pool + (size_t)wanted * sizeof(Worker));
    if (!pool) {
        error_memory(error);
        return NULL;
    }
    pool->is_low = is_low;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->work, NULL);
    pthread_cond_init(&pool->done, NULL);
    for (; pool->worker_count < wanted; pool->worker_count++) {
        Worker *worker = &pool->workers[pool->worker_count];
        *worker = (Worker){.pool = pool, .slot = pool->worker_count + 1};
        if (pthread_create(&worker->thread, NULL, work, worker) != 0) {
            pool_destroy(pool);
            error_set(error, ERROR_MEMORY, "Cannot start %d threads.", wanted + 1);
            return NULL;
        }
    }
    return pool;
}

Pool *pool_create(int threads, Error *error) {
    return create(threads, false, error);
}

Pool *pool_create_low(int threads, Error *error) {
    return create(threads, true, error);
}

void pool_destroy(Pool *pool) {
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->work);
    for (int i = 0; i < pool->worker_count; i++)
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->done);
    pthread_cond_destroy(&pool->work);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}
