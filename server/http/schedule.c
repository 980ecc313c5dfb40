#include "server/http/schedule.h"

Queue *schedule_queue_of(Schedule *schedule, const Exchange *exchange) {
    return &schedule->each[exchange->prerequisites.is_missing ? QUEUE_SHARED : exchange->queue_id];
}

static const Exchange *first_to_want(const Queue *jobs, uint64_t key) {
    const Exchange *first = jobs->first;
    while (first && first->prerequisites.key != key)
        first = first->next;
    return first;
}

void schedule_append(Schedule *schedule, Exchange *exchange) {
    Queue *queue = schedule_queue_of(schedule, exchange);
    Prerequisites *wants = &exchange->prerequisites;
    const Exchange *earlier = wants->is_missing ? first_to_want(queue, wants->key) : NULL;
    if (earlier)
        prerequisites_learn(wants, &earlier->prerequisites);
    Exchange **link = wants->is_missing ? &queue->first : queue->end;
    while (*link && (*link)->started <= exchange->started)
        link = &(*link)->next;
    exchange->next = *link;
    *link = exchange;
    if (!exchange->next)
        queue->end = &exchange->next;
    queue->stats.waiting++;
    queue->holding += exchange->prerequisites.held_count > 0;
}

Exchange *schedule_unlink(Queue *queue, Exchange **link) {
    Exchange *exchange = *link;
    *link = exchange->next;
    if (!*link)
        queue->end = link;
    queue->stats.waiting--;
    queue->holding -= exchange->prerequisites.held_count > 0;
    return exchange;
}

static bool is_being_made(const Queue *jobs, uint64_t key) {
    for (const Worker *worker = jobs->workers; worker < jobs->workers + jobs->stats.workers;
         worker++)
        if (worker->exchange && worker->key == key)
            return true;
    return false;
}

/* A dataset has at most one job in the reserve and one outside it. So its light jobs pass its heavy
 * ones, and however many it has, workers and memory are left for other datasets. */
static bool dataset_has_job(const Queue *jobs, const Exchange *exchange, bool in_reserve) {
    for (const Worker *worker = jobs->workers; worker < jobs->workers + jobs->stats.workers;
         worker++)
        if (worker->exchange && worker->dataset == exchange->prerequisites.dataset &&
            worker->grant.in_reserve == in_reserve)
            return true;
    return false;
}

/* What a job makes stays in memory until its request has run again. So jobs must not run far ahead
 * of the queue that those requests go back to. */
static bool job_may_start(const Schedule *schedule, const Exchange *exchange) {
    const Queue *own = &schedule->each[exchange->queue_id];
    return own->holding < own->stats.workers &&
           !is_being_made(&schedule->each[QUEUE_SHARED], exchange->prerequisites.key);
}

/* One look through a queue. Once some work has had to wait, only the reserve is open. */
typedef struct {
    Schedule *schedule;
    QueueId id;
    BudgetVerdict verdict;
} Pass;

static bool fits_outside_reserve(Pass *pass, Grant *grant) {
    grant->in_reserve = false;
    if (pass->verdict == BUDGET_FITS)
        pass->verdict = budget_check(&pass->schedule->budget, grant);
    return pass->verdict == BUDGET_FITS;
}

static bool find_memory(Pass *pass, const Exchange *exchange, Grant *grant) {
    const Queue *queue = &pass->schedule->each[pass->id];
    bool is_job = pass->id == QUEUE_SHARED, reads = pass->id == QUEUE_UPLOAD && exchange->has_body;
    if (!exchange->is_ready || (is_job && !job_may_start(pass->schedule, exchange)))
        return false;
    *grant = (Grant){pass->id, is_job ? exchange->prerequisites.memory : exchange->memory,
                     reads ? ACTIVITY_READING : ACTIVITY_COMPUTING, true};
    if (budget_fits_reserve(&pass->schedule->budget, grant) &&
        !(is_job && dataset_has_job(queue, exchange, true)))
        return true;
    return !(is_job && dataset_has_job(queue, exchange, false)) &&
           fits_outside_reserve(pass, grant);
}

static void wake(const Schedule *schedule, Worker *worker) {
    worker->granted = 0;
    for (QueueId id = 0; id < QUEUE_COUNT; id++)
        worker->granted += budget_used(&schedule->budget, id);
    sem_post(&worker->wake);
}

static void start_waiting(Pass *pass, bool abandoned) {
    Queue *queue = &pass->schedule->each[pass->id];
    for (Exchange **link = &queue->first; *link && queue->idle;) {
        Worker *worker = queue->idle;
        if ((*link)->is_abandoned != abandoned || !find_memory(pass, *link, &worker->grant)) {
            link = &(*link)->next;
            continue;
        }
        queue->idle = worker->next_idle;
        queue->stats.running++;
        worker->exchange = schedule_unlink(queue, link);
        worker->key = worker->exchange->prerequisites.key;
        worker->dataset = worker->exchange->prerequisites.dataset;
        budget_take(&pass->schedule->budget, &worker->grant);
        wake(pass->schedule, worker);
    }
}

static void set_activity(Budget *budget, Grant *grant, Activity activity) {
    budget_give_back(budget, grant);
    grant->activity = activity;
    budget_take(budget, grant);
}

void schedule_regrant(Schedule *schedule, Worker *worker, uint64_t bytes, Activity activity) {
    worker->wanted = (Grant){worker->queue_id, bytes, activity, true};
    set_activity(&schedule->budget, &worker->grant, ACTIVITY_WAITING);
}

void schedule_refuse_regrant(Schedule *schedule, Worker *worker) {
    set_activity(&schedule->budget, &worker->grant, ACTIVITY_COMPUTING);
    wake(schedule, worker);
}

static bool waits_for(const Worker *worker, Activity activity) {
    return worker->exchange && worker->grant.activity == ACTIVITY_WAITING &&
           worker->wanted.activity == activity;
}

static void try_regrant(Pass *pass, Worker *worker) {
    Budget *budget = &pass->schedule->budget;
    Grant wanted = worker->wanted;
    budget_give_back(budget, &worker->grant);
    bool fits = budget_fits_reserve(budget, &wanted) || fits_outside_reserve(pass, &wanted);
    if (fits)
        worker->grant = wanted;
    budget_take(budget, &worker->grant);
    if (fits)
        wake(pass->schedule, worker);
}

/* The largest goes first. Were they to take turns, each would grow past the budget. */
static void regrant_waiting(Pass *pass, Activity activity) {
    const Queue *queue = &pass->schedule->each[pass->id];
    Worker *largest = NULL, *end = queue->workers + queue->stats.workers;
    for (Worker *worker = queue->workers; worker < end; worker++)
        if (waits_for(worker, activity) && (!largest || worker->grant.bytes > largest->grant.bytes))
            largest = worker;
    if (!largest)
        return;
    try_regrant(pass, largest);
    for (Worker *worker = queue->workers; worker < end; worker++)
        if (waits_for(worker, activity))
            try_regrant(pass, worker);
}

/* What is nearest to giving its memory back goes first, and jobs that nobody waits for go last. */
static void start_queue(Pass *pass) {
    regrant_waiting(pass, ACTIVITY_COMPUTING);
    regrant_waiting(pass, ACTIVITY_READING);
    start_waiting(pass, false);
    if (pass->id == QUEUE_SHARED)
        start_waiting(pass, true);
}

void schedule_start(Schedule *schedule) {
    bool is_claimed = false; /* a queue waits for memory that the others have to give back */
    for (QueueId i = 0, first = schedule->turn; i < QUEUE_COUNT; i++) {
        QueueId id = (first + i) % QUEUE_COUNT;
        Pass pass = {schedule, id,
                     is_claimed && id != QUEUE_SMALL ? BUDGET_ALL_ARE_FULL : BUDGET_FITS};
        start_queue(&pass);
        if (pass.verdict == BUDGET_ALL_ARE_FULL && !is_claimed) {
            is_claimed = true;
            schedule->turn = id;
        }
    }
}

bool schedule_is_provided_for(const Schedule *schedule, const Exchange *exchange) {
    const Queue *jobs = &schedule->each[QUEUE_SHARED];
    uint64_t key = exchange->prerequisites.key;
    return first_to_want(jobs, key) != exchange || is_being_made(jobs, key);
}

void schedule_end_job(Schedule *schedule, const Worker *worker) {
    Queue *jobs = &schedule->each[QUEUE_SHARED];
    const Prerequisites *job = &worker->exchange->prerequisites;
    for (Exchange **link = &jobs->first; *link;) {
        Exchange *exchange = *link;
        bool waited = exchange->prerequisites.key == worker->key;
        if (waited)
            prerequisites_learn(&exchange->prerequisites, job);
        /* A job that stopped for more memory is still to be done. */
        if (!waited || job->is_missing) {
            link = &exchange->next;
            continue;
        }
        schedule_unlink(jobs, link);
        exchange->prerequisites.is_missing = exchange->is_abandoned = false;
        schedule_append(schedule, exchange);
    }
}
