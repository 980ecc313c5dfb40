/* The palettes that were used last. Making one takes as long as drawing a tile with it, 1 or 2 ms.
 * They are kept here and not in the memo, as exports and a daemon with no cache have none.
 * Any thread may call these. */
#ifndef ENGINE_COLOUR_RECENT_H
#define ENGINE_COLOUR_RECENT_H

#include <stdbool.h>

enum { RECENT_MOST = 16 };

/* The first member of an item, which is one block from malloc. */
typedef struct {
    int references;
} RecentItem;

typedef struct {
    int capacity;                   /* at most RECENT_MOST */
    RecentItem *items[RECENT_MOST]; /* the latest first */
} Recent;

/* A reference to the latest item that serves, or NULL. */
void *recent_find(Recent *recent, bool (*serves)(const void *item, const void *wanted),
                  const void *wanted);

/* Keeps a new item in place of the oldest. The caller holds a reference too. */
void recent_add(Recent *recent, RecentItem *item);

/* Gives up a reference. Accepts NULL. */
void recent_release(void *item);

/* For the end of the program, so that whatever a leak checker then finds is a leak. */
void recent_clear(Recent *recent);

#endif
