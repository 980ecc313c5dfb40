#include "server/figure/widths.h"

#include <pthread.h>
#include <string.h>
#include <xxhash.h>

enum { SLOTS = 4096 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    uint64_t key;
    double width;
} slots[SLOTS];

static uint64_t key_of(const char *line, double size, bool bold) {
    return XXH3_64bits_withSeed(line, strlen(line), XXH3_64bits_withSeed(&size, sizeof size, bold));
}

bool widths_find(const char *line, double size, bool bold, double *width) {
    uint64_t key = key_of(line, size, bold);
    pthread_mutex_lock(&lock);
    bool found = slots[key % SLOTS].key == key;
    if (found)
        *width = slots[key % SLOTS].width;
    pthread_mutex_unlock(&lock);
    return found;
}

void widths_keep(const char *line, double size, bool bold, double width) {
    uint64_t key = key_of(line, size, bold);
    pthread_mutex_lock(&lock);
    slots[key % SLOTS].key = key;
    slots[key % SLOTS].width = width;
    pthread_mutex_unlock(&lock);
}
