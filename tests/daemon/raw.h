/* A client on a bare loopback socket, for what libcurl will not do: stall, leave, or send
 * malformed requests. Each function fails the test if the server takes longer than a minute. */
#ifndef TESTS_DAEMON_RAW_H
#define TESTS_DAEMON_RAW_H

#include "tests/support/daemon.h"

/* A connected socket, or -1 if the connection is refused. */
int raw_try_connect(int port);

/* Connects and sends the text. The caller closes the socket. */
int raw_open(int port, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Sends a whole GET request. */
int raw_get(int port, const char *path);

/* False if the server has closed the connection. */
bool raw_send(int socket, const void *data, size_t size);
bool raw_text(int socket, const char *text);

/* Reads one answer. Its status is 0 if the connection ends first. */
Reply raw_reply(int socket);

/* raw_reply, for its status alone. */
int raw_status(int socket);

/* raw_reply, then closes the socket. */
Reply raw_finish(int socket);

/* Whether anything, an end included, can be read within this time. */
bool raw_is_readable(int socket, int milliseconds);

/* Waits until a sample in /metrics has this value. */
void await_metric(Daemon *daemon, const char *sample, double value);
void await_metric_above(Daemon *daemon, const char *sample, double least);

/* Fails unless the header has this value, or is absent where `value` is NULL. */
void assert_header(const Reply *reply, const char *name, const char *value);

/* The status of a reply, which it clears. */
int status_of(Reply reply);

#endif
