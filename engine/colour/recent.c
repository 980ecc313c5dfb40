#include "engine/colour/recent.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Guards every list and every count of references. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Takes a reference, and puts the item in front in place of the one at `index`. */
static void promote(Recent *recent, RecentItem *item, int index) {
    memmove(recent->items + 1, recent->items, index * sizeof(RecentItem *));
    recent->items[0] = item;
    item->references++;
}

void *recent_find(Recent *recent, bool (*serves)(const void *item, const void *wanted),
                  const void *wanted) {
    RecentItem *found = NULL;
    pthread_mutex_lock(&lock);
    for (int i = 0; i < recent->capacity && !found; i++)
        if (recent->items[i] && serves(recent->items[i], wanted)) {
            found = recent->items[i];
            promote(recent, found, i);
        }
    pthread_mutex_unlock(&lock);
    return found;
}

void recent_add(Recent *recent, RecentItem *item) {
    pthread_mutex_lock(&lock);
    RecentItem *oldest = recent->items[recent->capacity - 1];
    item->references = 1;
    promote(recent, item, recent->capacity - 1);
    pthread_mutex_unlock(&lock);
    recent_release(oldest);
}

void recent_release(void *item) {
    if (!item)
        return;
    pthread_mutex_lock(&lock);
    bool unused = --((RecentItem *)item)->references == 0;
    pthread_mutex_unlock(&lock);
    if (unused)
        free(item);
}

void recent_clear(Recent *recent) {
    for (int i = 0; i < recent->capacity; i++) {
        pthread_mutex_lock(&lock);
        RecentItem *item = recent->items[i];
        recent->items[i] = NULL;
        pthread_mutex_unlock(&lock);
        recent_release(item);
    }
}
