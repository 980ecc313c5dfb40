/* Runs the real daemon ($LINELIGHT, else ./linelight) on a free loopback port, and talks to it
 * through libcurl. Like the rest of the support code, these fail the running test on an error.
 * A daemon never outlives the test program. */
#ifndef TESTS_SUPPORT_DAEMON_H
#define TESTS_SUPPORT_DAEMON_H

#include "tests/support/support.h"

#include <jansson.h>
#include <sys/types.h>

/* A list of strings ended by NULL: daemon_start(LIST("--threads", "1"), NULL). */
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    pid_t pid; /* 0 while stopped */
    int port;
    char url[64];     /* "http://127.0.0.1:PORT"; a restart changes it */
    char folder[256]; /* temporary; the daemon's working directory, with its linelight.db */
    void *curl;       /* the connection that daemon_request reuses */
} Daemon;

/* A daemon with a new folder, not yet running: put token files or a database there first. */
Daemon *daemon_create(void);

/* Runs `linelight serve` with `flags` and extra `environment` ("NAME=value"), either of which may
 * be NULL, and waits until it listens. Call it again after a stop or kill to restart. */
void daemon_run(Daemon *daemon, const char *const *flags, const char *const *environment);

/* The same, for a daemon that may refuse to start: -1 if it listens, else its exit code. */
int daemon_try(Daemon *daemon, const char *const *flags, const char *const *environment);

/* daemon_create, then daemon_run. */
Daemon *daemon_start(const char *const *flags, const char *const *environment);

/* Sends SIGTERM, and fails unless the exit code is 0, which a sanitizer's finding prevents. */
void daemon_stop(Daemon *daemon);

/* Sends SIGKILL and waits. */
void daemon_kill(Daemon *daemon);

/* Stops it if it runs, and removes its folder. Accepts NULL. */
void daemon_destroy(Daemon *daemon);

/* The path of a file in its folder, valid until this thread's next call. */
const char *daemon_path(const Daemon *daemon, const char *name);
void daemon_write_file(const Daemon *daemon, const char *name, const char *text);

/* All that it has written to standard error, the request log included. The caller clears it. */
Bytes daemon_log(const Daemon *daemon);

typedef struct {
    const char *method;         /* NULL for GET */
    const char *path;           /* with its query, sent exactly as written */
    const char *const *headers; /* "Name: value", or NULL */
    const void *body;           /* or NULL */
    size_t size;
    bool chunked;
    bool form; /* sends the body as a multipart file, as curl -F does */
} Call;

typedef struct {
    int status; /* 0 if no whole answer came */
    Bytes body; /* data is never NULL */
    Bytes headers;
} Reply;

/* The caller clears every Reply. One thread at a time for each Daemon; fails without an answer. */
Reply daemon_request(Daemon *daemon, const Call *call);
Reply daemon_get(Daemon *daemon, const char *format, ...) __attribute__((format(printf, 2, 3)));
Reply daemon_put(Daemon *daemon, const char *path, const void *body, size_t size);

/* For other threads, and daemons that may die: never fails the test, and gives status 0 instead.
 * `*connection` starts as NULL, is reused between calls and is freed by daemon_disconnect. */
Reply daemon_call(const char *url, void **connection, const Call *call);
void daemon_disconnect(void **connection);

/* The value of a sample in /metrics, named with its labels as they are printed. */
double daemon_metric(Daemon *daemon, const char *sample);

/* A header's value or NULL, valid until the reply is cleared. */
const char *reply_header(const Reply *reply, const char *name);

/* The parsed body. The caller calls json_decref. */
json_t *reply_json(const Reply *reply);

void reply_clear(Reply *reply);

/* Fails, showing the body, unless the reply has this status. */
#define assert_status(reply, expected)                                                             \
    assert_that((reply).status == (expected), "status %d, not %d: %.600s", (reply).status,         \
                (expected), (reply).body.data)

/* Fails unless the reply is problem+json with this status and `words` in its detail. Clears it. */
#define assert_problem(reply, status, words)                                                       \
    reply_expect_problem(reply, status, words, __FILE__, __LINE__)
void reply_expect_problem(Reply reply, int status, const char *words, const char *file, int line);

#endif
