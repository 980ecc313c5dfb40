#include "server/http/log.h"

#include "server/http/target.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 1 << 20,
    BATCH_MILLISECONDS = 10,
    /* The most of a line that each may take, once escaped. */
    METHOD_ROOM = 64,
    TARGET_ROOM = 2048,
    CAUSE_ROOM = 1024,
    LINE_SIZE = METHOD_ROOM + TARGET_ROOM + CAUSE_ROOM + 256,
};

struct Log {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t filled;
    bool stopping;
    uint64_t dropped;
    size_t size;
    char *filling; /* one of the two; the thread writes the other */
    char buffers[2][BUFFER_SIZE];
};

/* Returns how many lines could not be written. */
static uint64_t write_lines(const char *text, size_t size) {
    while (size) {
        ssize_t written = write(STDERR_FILENO, text, size);
        if (written < 0 && errno == EAGAIN)
            poll(&(struct pollfd){STDERR_FILENO, POLLOUT, 0}, 1, -1);
        else if (written < 0 && errno != EINTR)
            break;
        text += MAX(written, 0);
        size -= (size_t)MAX(written, 0);
    }
    uint64_t lost = 0;
    for (size_t i = 0; i < size; i++)
        lost += text[i] == '\n';
    return lost;
}

static void *write_batches(void *argument) {
    Log *log = argument;
    pthread_mutex_lock(&log->lock);
    while (log->size || !log->stopping) {
        if (!log->size) {
            pthread_cond_wait(&log->filled, &log->lock);
            continue;
        }
        const char *batch = log->filling;
        size_t size = log->size;
        log->filling = log->buffers[batch == log->buffers[0]];
        log->size = 0;
        pthread_mutex_unlock(&log->lock);
        uint64_t lost = write_lines(batch, size);
        poll(NULL, 0, BATCH_MILLISECONDS);
        pthread_mutex_lock(&log->lock);
        log->dropped += lost;
    }
    pthread_mutex_unlock(&log->lock);
    return NULL;
}

Log *log_create(Error *error) {
    Log *log = calloc(1, sizeof *log);
    if (!log) {
        error_memory(error);
        return NULL;
    }
    log->filling = log->buffers[0];
    pthread_mutex_init(&log->lock, NULL);
    pthread_cond_init(&log->filled, NULL);
    if (pthread_create(&log->thread, NULL, write_batches, log) != 0) {
        free(log);
        error_set(error, ERROR_MEMORY, "Cannot start a thread.");
        return NULL;
    }
    return log;
}

void log_destroy(Log *log) {
    if (!log)
        return;
    pthread_mutex_lock(&log->lock);
    log->stopping = true;
    pthread_mutex_unlock(&log->lock);
    pthread_cond_signal(&log->filled);
    /* If nobody reads standard error, the thread is stuck in a write, and holds no lock. */
    struct timespec deadline = {.tv_sec = time(NULL) + 3};
    if (pthread_timedjoin_np(log->thread, NULL, &deadline) != 0) {
        pthread_cancel(log->thread);
        pthread_join(log->thread, NULL);
    }
    free(log);
}

uint64_t log_dropped_lines(Log *log) {
    pthread_mutex_lock(&log->lock);
    uint64_t dropped = log->dropped;
    pthread_mutex_unlock(&log->lock);
    return dropped;
}

/* Percent-encodes all but printable ASCII, cuts the text to `room`, and returns its end. */
static char *put_escaped(char *out, size_t room, const char *text, bool keep_spaces) {
    const char *last = out + room - sizeof "%00...";
    if (!*text)
        *out++ = '-';
    for (; *text && out <= last; text++) {
        unsigned char byte = (unsigned char)*text;
        if ((byte > ' ' && byte < 0x7f) || (byte == ' ' && keep_spaces))
            *out++ = (char)byte;
        else
            out += sprintf(out, "%%%02X", byte);
    }
    return *text ? stpcpy(out, "...") : out;
}

static char *put_time(char *out) {
    static _Thread_local time_t second;
    static _Thread_local char text[32];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != second) {
        struct tm fields;
        second = now.tv_sec;
        strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&second, &fields));
    }
    out = stpcpy(out, text);
    return out + sprintf(out, ".%03dZ ", (int)(now.tv_nsec / 1000000));
}

/* For a token that was sent where none belongs. */
static void hide(char *text, const char *secret) {
    while (secret && (text = strstr(text, secret)))
        text = (char *)memset(text, '*', strlen(secret)) + strlen(secret);
}

void log_request(Log *log, Exchange *exchange, double seconds) {
    target_hide_tokens(exchange->target);
    hide(exchange->target, exchange->server->access.token);
    hide(exchange->target, exchange->server->access.read_token);
    unsigned long long micros = (unsigned long long)(seconds * 1e6);
    char line[LINE_SIZE], *end = stpcpy(put_time(line), exchange->client);
    end = put_escaped(stpcpy(end, " "), METHOD_ROOM, exchange->method, false);
    end = put_escaped(stpcpy(end, " "), TARGET_ROOM, exchange->target, false);
    end += sprintf(end, " %d %llu %llu.%03llums", exchange->sent_status,
                   (unsigned long long)exchange->sent_size, micros / 1000, micros % 1000);
    if (exchange->sent_status >= MHD_HTTP_INTERNAL_SERVER_ERROR)
        end = put_escaped(stpcpy(end, " "), CAUSE_ROOM, exchange->error.message, true);
    *end++ = '\n';

    size_t size = (size_t)(end - line);
    pthread_mutex_lock(&log->lock);
    bool was_empty = !log->size;
    if (size <= BUFFER_SIZE - log->size) {
        memcpy(log->filling + log->size, line, size);
        log->size += size;
    } else {
        log->dropped++;
    }
    pthread_mutex_unlock(&log->lock);
    if (was_empty)
        pthread_cond_signal(&log->filled);
}
