#include "engine/base/buffers.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

enum { SIZES = 16, ALIGNMENT = 64 };

/* AddressSanitizer sees a use after free only if buffers really are freed. */
#ifdef __SANITIZE_ADDRESS__
static const size_t MAX_KEPT_BYTES = 1;
#else
static const size_t MAX_KEPT_BYTES = (size_t)48 << 20;
#endif

/* A stack of buffers of one size, linked through their first bytes. An empty one has no size. */
typedef struct {
    size_t size;
    void *top;
} Stock;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Stock stocks[SIZES];
static size_t kept_bytes;

static size_t rounded(size_t size) {
    return (size / ALIGNMENT + 1) * ALIGNMENT;
}

static Stock *stock_of(size_t size) {
    Stock *vacant = NULL;
    for (Stock *stock = stocks; stock < stocks + SIZES; stock++) {
        if (stock->top && stock->size == size)
            return stock;
        vacant = stock->top ? vacant : stock;
    }
    return vacant;
}

static void *pop(Stock *stock) {
    void *buffer = stock ? stock->top : NULL;
    if (buffer) {
        stock->top = *(void **)buffer;
        kept_bytes -= stock->size;
    }
    return buffer;
}

void *buffer_take(size_t size) {
    pthread_mutex_lock(&lock);
    void *buffer = pop(stock_of(rounded(size)));
    pthread_mutex_unlock(&lock);
    return buffer ? buffer : aligned_alloc(ALIGNMENT, rounded(size));
}

void buffer_give(void *buffer, size_t size) {
    static unsigned turn;
    if (!buffer)
        return;
    size = rounded(size);
    pthread_mutex_lock(&lock);
    Stock *stock = stock_of(size);
    if (stock && kept_bytes + size <= MAX_KEPT_BYTES) {
        *(void **)buffer = stock->top;
        *stock = (Stock){size, buffer};
        kept_bytes += size;
        buffer = NULL;
    }
    /* When full, the stocks take turns to give one up, so that no size holds on for ever. */
    void *evicted = buffer ? pop(&stocks[turn++ % SIZES]) : NULL;
    pthread_mutex_unlock(&lock);
    free(buffer);
    free(evicted);
}

/* So that whatever a leak checker finds at the end is a leak. */
__attribute__((destructor)) static void free_stocks(void) {
    pthread_mutex_lock(&lock);
    for (Stock *stock = stocks; stock < stocks + SIZES; stock++)
        while (stock->top)
            free(pop(stock));
    pthread_mutex_unlock(&lock);
}
