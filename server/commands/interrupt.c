#include "server/commands/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_int caught;

static void remember(int number) {
    caught = number;
}

void interrupt_catch(void) {
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = remember, .sa_flags = SA_RESETHAND}, before;
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++) {
        /* What nohup or a shell has set to be ignored stays so. */
        if (sigaction(SIGNALS[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(SIGNALS[i], &action, NULL);
    }
    /* A limit on file size is then a failed write like any other. */
    signal(SIGXFSZ, SIG_IGN);
}

bool interrupt_pending(void) {
    return caught != 0;
}

bool interrupt_check(Error *error) {
    return !caught || error_set(error, ERROR_CANCELLED, "Interrupted.");
}

void interrupt_release(void) {
    if (caught)
        raise(caught);
}
