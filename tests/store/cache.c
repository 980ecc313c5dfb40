#include "engine/base/serial.h"
#include "tests/store/common.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { VALUE_BYTES = 10000, ROOM_FOR_THREE = 35000, WAITERS = 4 };

static atomic_int alive;

typedef struct {
    Cache *cache;
    int key;
    CacheHandle *held; /* released when the value dies */
} Value;

typedef struct {
    Cache *cache;
    int key;
    size_t bytes;
    int hits_first;        /* the first maker waits for this many others */
    ErrorKind first_error; /* and then fails in this way */
    bool nested;
    atomic_int made;
} Wish;

static const Value *order(Wish *wanted, CacheHandle **handle, Error *error);

/* Uses the cache, which would deadlock if it ran under the lock. */
static void destroy(void *argument) {
    Value *value = argument;
    cache_stats(value->cache);
    cache_release(value->held);
    alive--;
    free(value);
}

static void *make(void *argument, size_t *bytes, Error *error) {
    Wish *wanted = argument;
    if (wanted->made++ == 0) {
        while (cache_stats(wanted->cache).kinds[0].hits < (uint64_t)wanted->hits_first)
            usleep(200);
        if (wanted->first_error) {
            error_set(error, wanted->first_error, "No luck.");
            return NULL;
        }
    }
    Value *value = support_alloc(1, sizeof *value);
    *value = (Value){wanted->cache, wanted->key, NULL};
    if (wanted->nested)
        order(&(Wish){.cache = wanted->cache, .key = -wanted->key}, &value->held, error);
    *bytes = wanted->bytes ? wanted->bytes : VALUE_BYTES;
    alive++;
    return value;
}

static const Value *order(Wish *wanted, CacheHandle **handle, Error *error) {
    MemoRequest request = {"test", &wanted->key, sizeof wanted->key, make, wanted, destroy};
    return cache_acquire(wanted->cache, &request, handle, error);
}

static CacheHandle *hold(Cache *cache, int key, size_t bytes) {
    Error error;
    CacheHandle *handle;
    const Value *value =
        order(&(Wish){.cache = cache, .key = key, .bytes = bytes}, &handle, &error);
    assert_ok(value, error);
    assert_int_equal(value->key, key);
    return handle;
}

static void use(Cache *cache, int key, size_t bytes) {
    cache_release(hold(cache, key, bytes));
}

/* The keys from 1 to 9 that are kept, as the digits of a number. Looking counts as using them. */
static int kept(Cache *cache) {
    int digits = 0;
    for (int key = 1; key <= 9; key++) {
        CacheHandle *handle;
        if (cache_peek(cache, "test", &key, sizeof key, &handle))
            digits = 10 * digits + key;
        cache_release(handle);
    }
    return digits;
}

static Cache *create(size_t budget) {
    Error error;
    Cache *cache = cache_create(budget, &error);
    assert_ok(cache, error);
    return cache;
}

static void finish(Cache *cache) {
    cache_destroy(cache);
    assert_int_equal(alive, 0);
}

static void least_recently_used_goes_first(void **state) {
    (void)state;
    Cache *cache = create(ROOM_FOR_THREE);
    for (const char *key = "123145"; *key; key++)
        use(cache, *key - '0', 0);
    CacheStats stats = cache_stats(cache);
    const CacheKindStats *kind = &stats.kinds[0];
    assert_true(stats.kind_count == 1 && kind->hits == 1 && kind->misses == 5);
    assert_true(kind->evictions == 2 && kind->entries == 3 && kind->bytes == stats.bytes);
    assert_in_range(stats.bytes, 3 * VALUE_BYTES, ROOM_FOR_THREE);
    assert_int_equal(kept(cache), 145);
    assert_int_equal(alive, 3);
    finish(cache);
}

static void held_values_outlive_the_budget_and_forgetting(void **state) {
    (void)state;
    Cache *cache = create(ROOM_FOR_THREE);
    CacheHandle *handles[5];
    for (int i = 0; i < 5; i++)
        handles[i] = hold(cache, i + 1, 0);
    assert_int_equal(kept(cache), 12345);
    cache_forget(cache, "test", &(int){5}, sizeof(int));
    assert_true(kept(cache) == 1234 && alive == 5);
    for (int i = 0; i < 5; i++)
        cache_release(handles[i]);
    assert_true(kept(cache) == 234 && alive == 3);
    finish(cache);
}

static void a_value_past_the_budget_displaces_nothing(void **state) {
    (void)state;
    Cache *cache = create(ROOM_FOR_THREE);
    use(cache, 1, 0);
    use(cache, 2, ROOM_FOR_THREE + 1);
    assert_true(kept(cache) == 1 && alive == 1);
    finish(cache);
}

static void an_elastic_cache_keeps_one_value_past_the_budget(void **state) {
    (void)state;
    Error error;
    Cache *cache = cache_create_elastic(ROOM_FOR_THREE, &error);
    assert_ok(cache, error);
    use(cache, 9, ROOM_FOR_THREE + 1);
    for (int key = 1; key <= 4; key++)
        use(cache, key, 0);
    assert_int_equal(kept(cache), 2349);
    use(cache, 8, ROOM_FOR_THREE + 1);
    assert_int_equal(kept(cache), 2348);
    cache_make_room(cache, VALUE_BYTES);
    assert_int_equal(kept(cache), 348);
    cache_make_room(cache, ROOM_FOR_THREE + 1);
    assert_int_equal(alive, 0);
    finish(cache);
}

static void making_room_spares_a_small_value_if_a_larger_one_must_go(void **state) {
    (void)state;
    Cache *cache = create(ROOM_FOR_THREE);
    use(cache, 1, VALUE_BYTES / 10);
    for (int key = 2; key <= 4; key++)
        use(cache, key, 0);
    cache_make_room(cache, VALUE_BYTES);
    assert_int_equal(kept(cache), 134);
    finish(cache);
}

static void kinds_are_separate_and_the_memo_shares_them(void **state) {
    (void)state;
    Cache *cache = create(ROOM_FOR_THREE);
    use(cache, 1, 0);
    const Memo *memo = cache_memo(cache);
    Wish wanted = {.cache = cache, .key = 1};
    static const char *const kinds[] = {"test", "other", "other"};
    for (size_t i = 0; i < COUNT(kinds); i++) {
        Error error;
        void *handle;
        MemoRequest request = {kinds[i], &wanted.key, sizeof wanted.key, make, &wanted, destroy};
        assert_ok(memo->acquire(memo->context, &request, &handle, &error), error);
        memo->release(memo->context, handle);
        assert_int_equal(wanted.made, i > 0);
    }
    CacheStats stats = cache_stats(cache);
    assert_string_equal(stats.kinds[1].kind, "other");
    assert_true(stats.kinds[1].hits == 1 && stats.kinds[1].misses == 1);
    finish(cache);
}

static void a_value_may_hold_another(void **state) {
    (void)state;
    for (size_t budget = 0; budget <= ROOM_FOR_THREE; budget += ROOM_FOR_THREE) {
        Cache *cache = create(budget);
        Error error;
        CacheHandle *handle;
        assert_ok(order(&(Wish){.cache = cache, .key = 1, .nested = true}, &handle, &error), error);
        assert_int_equal(alive, 2);
        cache_release(handle);
        finish(cache);
    }
}

static void *ask(void *argument) {
    Error error;
    CacheHandle *handle;
    bool served = order(argument, &handle, &error) != NULL;
    cache_release(handle);
    return served || strcmp(error.message, "No luck.") != 0 ? argument : NULL;
}

/* One thread makes a value while WAITERS others wait. Returns how many were not told "No luck." */
static int ask_together(Wish *wanted) {
    pthread_t threads[WAITERS + 1];
    wanted->hits_first = WAITERS;
    for (int i = 0; i <= WAITERS; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, ask, wanted), 0);
        wait_until(wanted->made > 0);
        if (i < WAITERS)
            assert_int_equal(kept(wanted->cache), 0); /* a peek does not wait */
    }
    int served = 0;
    for (int i = 0; i <= WAITERS; i++) {
        void *result;
        pthread_join(threads[i], &result);
        served += result != NULL;
    }
    return served;
}

static void work_in_flight_is_done_once_with_no_budget(void **state) {
    (void)state;
    Wish wanted = {.cache = create(0), .key = 1};
    assert_int_equal(ask_together(&wanted), WAITERS + 1);
    assert_true(wanted.made == 1 && alive == 0 && cache_stats(wanted.cache).bytes == 0);
    finish(wanted.cache);
}

static void a_waiter_takes_over_from_a_cancelled_maker(void **state) {
    (void)state;
    Wish wanted = {.cache = create(ROOM_FOR_THREE), .key = 1, .first_error = ERROR_CANCELLED};
    assert_int_equal(ask_together(&wanted), WAITERS);
    assert_true(wanted.made == 2 && kept(wanted.cache) == 1);
    finish(wanted.cache);
}

static void waiters_share_a_failure_which_is_not_kept(void **state) {
    (void)state;
    Wish wanted = {.cache = create(ROOM_FOR_THREE), .key = 1, .first_error = ERROR_STORAGE};
    assert_int_equal(ask_together(&wanted), 0);
    assert_int_equal(wanted.made, 1);
    use(wanted.cache, 1, 0);
    finish(wanted.cache);
}

static void *churn(void *cache) {
    uint64_t random = serial_next();
    bool right = true;
    for (int i = 0; i < 5000; i++) {
        Error error;
        CacheHandle *handle;
        Wish wanted = {.cache = cache, .key = (int)(8 * support_random(&random))};
        const Value *value = i % 2 ? order(&wanted, &handle, &error)
                                   : cache_peek(cache, "test", &wanted.key, sizeof(int), &handle);
        if (i % 7 == 0)
            cache_forget(cache, "test", &wanted.key, sizeof(int));
        right &= value ? value->key == wanted.key : i % 2 == 0;
        cache_release(handle);
    }
    return right ? cache : NULL;
}

static void many_threads_get_the_right_values(void **state) {
    (void)state;
    Cache *cache = create(ROOM_FOR_THREE);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, churn, cache), 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
    }
    CacheStats stats = cache_stats(cache);
    assert_true(stats.bytes <= ROOM_FOR_THREE && stats.kinds[0].entries == (size_t)alive);
    finish(cache);
}

int test_cache(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(least_recently_used_goes_first),
        cmocka_unit_test(held_values_outlive_the_budget_and_forgetting),
        cmocka_unit_test(a_value_past_the_budget_displaces_nothing),
        cmocka_unit_test(an_elastic_cache_keeps_one_value_past_the_budget),
        cmocka_unit_test(making_room_spares_a_small_value_if_a_larger_one_must_go),
        cmocka_unit_test(kinds_are_separate_and_the_memo_shares_them),
        cmocka_unit_test(a_value_may_hold_another),
        cmocka_unit_test(work_in_flight_is_done_once_with_no_budget),
        cmocka_unit_test(a_waiter_takes_over_from_a_cancelled_maker),
        cmocka_unit_test(waiters_share_a_failure_which_is_not_kept),
        cmocka_unit_test(many_threads_get_the_right_values),
    };
    return cmocka_run_group_tests_name("cache", tests, NULL, NULL);
}
