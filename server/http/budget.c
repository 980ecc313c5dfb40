#include "server/http/budget.h"

#include <assert.h>

static uint64_t reserve_of(const Account *account) {
    return account->share / 4;
}

static uint64_t room_of(const Account *account) {
    return account->share - reserve_of(account);
}

static bool fits(uint64_t bytes, uint64_t used, uint64_t room) {
    return bytes <= room && used <= room - bytes;
}

bool budget_fits_reserve(const Budget *budget, const Grant *grant) {
    const Account *account = &budget->of[grant->queue];
    /* Answers that overflow the rest of the share close the reserve, or they could pile up. */
    return fits(grant->bytes, account->in_reserve, reserve_of(account)) &&
           account->unsent <= room_of(account);
}

static bool fits_its_queue(const Account *account, const Grant *grant) {
    bool is_alone = !account->grants[ACTIVITY_COMPUTING] && !account->grants[grant->activity];
    return fits(grant->bytes, account->outside + account->unsent, room_of(account)) ||
           (is_alone && account->unsent <= room_of(account) / 2);
}

static bool fits_long_work(const Budget *budget, const Grant *grant) {
    uint64_t used = 0, room = 0;
    int computing = 0;
    for (QueueId id = 0; id < QUEUE_COUNT; id++) {
        const Account *account = &budget->of[id];
        if (id == QUEUE_SMALL)
            continue;
        used += account->outside + account->unsent;
        room += room_of(account);
        computing += account->grants[ACTIVITY_COMPUTING];
    }
    return fits(grant->bytes, used, room) || !computing;
}

BudgetVerdict budget_check(const Budget *budget, const Grant *grant) {
    if (!fits_its_queue(&budget->of[grant->queue], grant))
        return BUDGET_QUEUE_IS_FULL;
    return grant->queue == QUEUE_SMALL || fits_long_work(budget, grant) ? BUDGET_FITS
                                                                        : BUDGET_ALL_ARE_FULL;
}

void budget_take(Budget *budget, const Grant *grant) {
    Account *account = &budget->of[grant->queue];
    *(grant->in_reserve ? &account->in_reserve : &account->outside) += grant->bytes;
    account->grants[grant->activity] += !grant->in_reserve;
}

void budget_give_back(Budget *budget, const Grant *grant) {
    Account *account = &budget->of[grant->queue];
    uint64_t *used = grant->in_reserve ? &account->in_reserve : &account->outside;
    assert(*used >= grant->bytes);
    *used -= grant->bytes;
    account->grants[grant->activity] -= !grant->in_reserve;
}

uint64_t budget_used(const Budget *budget, QueueId queue) {
    const Account *account = &budget->of[queue];
    return account->in_reserve + account->outside + account->unsent;
}
