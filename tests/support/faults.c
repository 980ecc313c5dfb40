#include "tests/support/faults.h"

#include <curl/curl.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

enum { STALL_MILLISECONDS = 50, CONNECTIONS = 4 };

typedef struct {
    const char *url;
    const Faults *faults;
    int answered; /* an eventfd */
} Watch;

Faults *faults_map(Daemon *daemon) {
    int file = open(daemon_path(daemon, "faults"), O_RDWR | O_CREAT, 0600);
    assert_true(file >= 0 && ftruncate(file, sizeof(Faults)) == 0);
    Faults *faults = mmap(NULL, sizeof *faults, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    assert_true(faults != MAP_FAILED && close(file) == 0);
    return faults;
}

void faults_unmap(Faults *faults) {
    munmap(faults, sizeof *faults);
}

int faults_try_daemon(Daemon *daemon, const char *const *flags) {
    char program[PATH_MAX] = {0}, preload[PATH_MAX + 64];
    assert_true(readlink("/proc/self/exe", program, sizeof program - 1) > 0);
    snprintf(preload, sizeof preload, "LD_PRELOAD=%s/../store/inject.so", dirname(program));
    return daemon_try(
        daemon, flags,
        LIST(preload, "LINELIGHT_FAULTS=faults", "ASAN_OPTIONS=verify_asan_link_order=0"));
}

/* When libmicrohttpd fails to allocate its poll set just after it has resumed a connection, it
 * leaves that one waiting for the loop's next event. Other clients would bring one, and so does
 * this. */
static void *bring_traffic(void *argument) {
    const Watch *watch = argument;
    struct pollfd answered = {watch->answered, POLLIN, 0};
    while (poll(&answered, 1, STALL_MILLISECONDS) == 0) {
        void *connections[CONNECTIONS] = {0}; /* they are dealt to the loops by descriptor */
        for (size_t i = 0; watch->faults->fired && i < CONNECTIONS; i++) {
            Reply reply = daemon_call(watch->url, &connections[i], &(Call){.path = "/healthz"});
            reply_clear(&reply);
        }
        for (size_t i = 0; i < CONNECTIONS; i++)
            daemon_disconnect(&connections[i]);
    }
    return NULL;
}

Reply faults_call(Daemon *daemon, Faults *faults, const Call *call, FaultKind kind, long chance) {
    Reply alive = daemon_get(daemon, "/healthz");
    assert_status(alive, 200);
    reply_clear(&alive);
    faults->fired = 0;
    faults->countdown = chance;
    pthread_t traffic;
    Watch watch = {daemon->url, faults, eventfd(0, EFD_CLOEXEC)};
    assert_true(watch.answered >= 0);
    assert_int_equal(pthread_create(&traffic, NULL, bring_traffic, &watch), 0);
    faults->kind = kind;
    Reply reply = daemon_call(daemon->url, &daemon->curl, call);
    faults->kind = FAULT_NONE;
    eventfd_write(watch.answered, 1);
    pthread_join(traffic, NULL);
    close(watch.answered);
    /* libcurl would hide a dropped connection, by sending the request again on a new one. */
    long connections = 0;
    curl_easy_getinfo(daemon->curl, CURLINFO_NUM_CONNECTS, &connections);
    if (connections)
        reply.status = 0;
    return reply;
}
