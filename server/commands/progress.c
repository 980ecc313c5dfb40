#include "server/commands/progress.h"

#include "engine/base/job.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double FIRST_SECONDS = 0.2, EVERY_SECONDS = 0.1;
enum { STAGE_COLUMNS = 14, BAR_COLUMNS = 40, OTHER_COLUMNS = STAGE_COLUMNS + 9, BLOCK_COLUMNS = 4 };

void progress_init(Progress *progress, bool wanted) {
    const char *terminal = getenv("TERM");
    bool capable = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    *progress = (Progress){.enabled = wanted && capable, .due = clock_seconds() + FIRST_SECONDS};
}

/* A line that wrapped could not be drawn over. */
static int bar_columns(void) {
    struct winsize size;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
        return BAR_COLUMNS;
    return size.ws_col < OTHER_COLUMNS + BAR_COLUMNS ? size.ws_col - OTHER_COLUMNS : BAR_COLUMNS;
}

void progress_show(void *context, const char *stage, double fraction) {
    Progress *progress = context;
    if (!progress->enabled || clock_seconds() < progress->due)
        return;
    progress->due = clock_seconds() + EVERY_SECONDS;
    int columns = bar_columns();
    if (columns <= BLOCK_COLUMNS)
        return;
    char bar[BAR_COLUMNS + 1] = {0}, percent[8] = "";
    memset(bar, '.', (size_t)columns);
    if (fraction < 0) {
        double place = fmod(progress->due / EVERY_SECONDS, columns - BLOCK_COLUMNS);
        memset(bar + (int)place, '#', BLOCK_COLUMNS);
    } else {
        memset(bar, '#', (size_t)(fmin(fraction, 1) * columns));
        snprintf(percent, sizeof percent, "%3.0f%%", floor(100 * fmin(fraction, 1)));
    }
    fprintf(stderr, "\r%-*.*s [%s] %s\033[K", STAGE_COLUMNS, STAGE_COLUMNS, stage, bar, percent);
    progress->visible = true;
}

void progress_erase(Progress *progress) {
    if (progress->visible)
        fputs("\r\033[K", stderr);
    progress->visible = false;
}
