/* Decides what work fits in the memory for work in flight. The caller does the locking.
 *
 * Each queue has a share. A quarter of it is a reserve, for any work that fits there, so light work
 * passes heavy work. Work that is too large for the rest of its share runs by itself in its queue,
 * and borrows from the other queues of long work. Neither the reserves nor the share of small
 * requests are ever lent. Work that is too large even then runs while no other computes. */
#ifndef SERVER_HTTP_BUDGET_H
#define SERVER_HTTP_BUDGET_H

#include "server/http/http.h"

typedef enum {
    ACTIVITY_COMPUTING,
    ACTIVITY_READING, /* a body, at its client's pace, so only other readers may wait for it */
    ACTIVITY_WAITING, /* for more memory, so nothing may wait for it */
    ACTIVITY_COUNT
} Activity;

/* The memory of one piece of work. */
typedef struct {
    QueueId queue;
    uint64_t bytes;
    Activity activity;
    bool in_reserve;
} Grant;

typedef struct {
    uint64_t share;
    uint64_t in_reserve, outside; /* granted */
    uint64_t unsent;              /* held by answers, outside the reserve */
    int grants[ACTIVITY_COUNT];   /* outside the reserve */
} Account;

typedef struct {
    Account of[QUEUE_COUNT];
} Budget;

bool budget_fits_reserve(const Budget *budget, const Grant *grant);

typedef enum { BUDGET_FITS, BUDGET_QUEUE_IS_FULL, BUDGET_ALL_ARE_FULL } BudgetVerdict;

/* Whether it fits outside the reserve, and if not, whose work it has to wait for. */
BudgetVerdict budget_check(const Budget *budget, const Grant *grant);

void budget_take(Budget *budget, const Grant *grant);
void budget_give_back(Budget *budget, const Grant *grant);

uint64_t budget_used(const Budget *budget, QueueId queue);

#endif
