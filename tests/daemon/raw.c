#include "tests/daemon/raw.h"

#include <errno.h>
#include <math.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60 };

int raw_try_connect(int port) {
    int client = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_that(client >= 0, "no socket: %m");
    struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    if (connect(client, (struct sockaddr *)&address, sizeof address) == 0)
        return client;
    close(client);
    return -1;
}

bool raw_send(int socket, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        assert_that(sent >= 0 || errno != EAGAIN, "the server takes no more");
        if (sent < 0)
            return false;
        done += (size_t)sent;
    }
    return true;
}

bool raw_text(int socket, const char *text) {
    return raw_send(socket, text, strlen(text));
}

int raw_open(int port, const char *format, ...) {
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    int client = raw_try_connect(port);
    assert_that(client >= 0, "cannot connect");
    raw_text(client, text);
    return client;
}

int raw_get(int port, const char *path) {
    return raw_open(port, "GET %s HTTP/1.1\r\nHost: localhost\r\n\r\n", path);
}

static bool receive(int socket, char *buffer, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t got = recv(socket, buffer + done, size - done, 0);
        assert_that(got >= 0 || errno != EAGAIN, "the server sends nothing");
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

Reply raw_reply(int socket) {
    Reply reply = {0};
    bytes_text(&reply.body, "");
    /* As in a Reply from libcurl, each line ends in a NUL. */
    for (char byte = 'x', last = 'x'; byte || last;) {
        char next;
        if (!receive(socket, &next, 1))
            return reply;
        if (next == '\r')
            continue;
        last = byte;
        byte = next == '\n' ? '\0' : next;
        assert_that(bytes_append(&reply.headers, &byte, 1), "out of memory");
    }
    assert_that(strncmp(reply.headers.data, "HTTP/1.", 7) == 0, "not HTTP: %s", reply.headers.data);
    const char *length = reply_header(&reply, "Content-Length");
    size_t size = length ? strtoull(length, NULL, 10) : 0;
    assert_that(bytes_reserve(&reply.body, size), "out of memory");
    if (!receive(socket, reply.body.data, size))
        return reply;
    reply.body.data[reply.body.size = size] = '\0';
    reply.status = (int)strtol(reply.headers.data + sizeof "HTTP/1.1", NULL, 10);
    return reply;
}

int status_of(Reply reply) {
    reply_clear(&reply);
    return reply.status;
}

int raw_status(int socket) {
    return status_of(raw_reply(socket));
}

Reply raw_finish(int socket) {
    Reply reply = raw_reply(socket);
    close(socket);
    return reply;
}

bool raw_is_readable(int socket, int milliseconds) {
    return poll(&(struct pollfd){socket, POLLIN, 0}, 1, milliseconds) > 0;
}

static void await_range(Daemon *daemon, const char *sample, double least, double most) {
    double found;
    for (int i = 0; (found = daemon_metric(daemon, sample)) < least || found > most; i++) {
        assert_that(i < PATIENCE_SECONDS * 100, "%s stays at %g, not %g", sample, found, least);
        poll(NULL, 0, 10);
    }
}

void await_metric(Daemon *daemon, const char *sample, double value) {
    await_range(daemon, sample, value, value);
}

void await_metric_above(Daemon *daemon, const char *sample, double least) {
    await_range(daemon, sample, least, INFINITY);
}

void assert_header(const Reply *reply, const char *name, const char *value) {
    const char *found = reply_header(reply, name);
    assert_that(found && value ? strcmp(found, value) == 0 : found == value, "%s is %s, not %s",
                name, found ? found : "absent", value ? value : "absent");
}
