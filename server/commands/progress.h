/* A progress bar on standard error, where that is a terminal. */
#ifndef SERVER_COMMANDS_PROGRESS_H
#define SERVER_COMMANDS_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool enabled, visible;
    double due; /* when to draw next, on clock_seconds */
} Progress;

void progress_init(Progress *progress, bool wanted);

/* A Job's `progress`, with a Progress as its context. Quick work shows nothing. A negative
 * `fraction` means that the end is unknown. */
void progress_show(void *context, const char *stage, double fraction);

/* Leaves the line empty, for a message or the shell's prompt. */
void progress_erase(Progress *progress);

#endif
