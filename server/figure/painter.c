#include "server/figure/painter.h"

#include "server/figure/painter_process.h"
#include "server/figure/surface.h"
#include "server/figure/typeset.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* An idle painter holds a few megabytes, and a new one takes some tens of milliseconds to load its
 * fonts. One that is silent for the longest time has hung. */
enum { MOST_IDLE = 8, CHECK_MILLISECONDS = 100, LONGEST_SILENCE_SECONDS = 300 };

typedef struct {
    pid_t pid;
    int socket;
} Painter;

static atomic_bool in_use;
static pthread_mutex_t idle_lock = PTHREAD_MUTEX_INITIALIZER;
static Painter idle[MOST_IDLE];
static int idle_count;

/* Returns 0, or an errno. The link leads to this very program, even once a newer one has its path.
 * The child has the caller's signals blocked, so it outlasts a SIGTERM to the whole service. */
static int spawn(Painter *painter) {
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int failure = posix_spawn_file_actions_adddup2(&actions, sockets[1], STDIN_FILENO);
    if (!failure)
        failure = posix_spawn(&painter->pid, "/proc/self/exe", &actions, NULL,
                              (char *[]){"linelight", PAINTER_COMMAND, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(sockets[1]);
    if (failure)
        close(sockets[0]);
    painter->socket = sockets[0];
    return failure;
}

static void end(Painter painter) {
    close(painter.socket);
    kill(painter.pid, SIGKILL);
    waitpid(painter.pid, NULL, 0);
}

static bool take_idle(Painter *painter) {
    pthread_mutex_lock(&idle_lock);
    bool any = idle_count > 0;
    if (any)
        *painter = idle[--idle_count];
    pthread_mutex_unlock(&idle_lock);
    return any;
}

static void give_back(Painter painter) {
    pthread_mutex_lock(&idle_lock);
    bool has_room = idle_count < MOST_IDLE;
    if (has_room)
        idle[idle_count++] = painter;
    pthread_mutex_unlock(&idle_lock);
    if (!has_room)
        end(painter);
}

void painters_start(void) {
    in_use = true;
}

void painters_stop(void) {
    in_use = false;
    for (Painter painter; take_idle(&painter);)
        end(painter);
}

/* A painter that has died while it was idle has something to read: the end. Returns as spawn does.
 */
static int take(Painter *painter) {
    while (take_idle(painter)) {
        if (poll(&(struct pollfd){painter->socket, POLLIN, 0}, 1, 0) == 0)
            return 0;
        end(*painter);
    }
    return spawn(painter);
}

static bool fail_lost(Error *error) {
    return error_set(error, ERROR_MEMORY,
                     "The process that paints figures has ended, most likely for lack of memory.");
}

/* `job` may be NULL. */
static bool receive(int socket, void *data, size_t size, const Job *job, Error *error) {
    for (size_t done = 0, checks = 0; done < size;) {
        if (poll(&(struct pollfd){socket, POLLIN, 0}, 1, CHECK_MILLISECONDS) > 0) {
            ssize_t got = recv(socket, (char *)data + done, size - done, 0);
            if (got <= 0)
                return fail_lost(error);
            done += (size_t)got;
            checks = 0;
        } else if (job && job->cancelled && job->cancelled(job->context)) {
            return error_set(error, ERROR_CANCELLED, "The work was cancelled.");
        } else if (++checks * CHECK_MILLISECONDS > LONGEST_SILENCE_SECONDS * 1000) {
            return error_set(error, ERROR_INTERNAL, "The process that paints figures hangs.");
        }
    }
    return true;
}

static bool receive_answer(int socket, Bytes *out, const Job *job, Error *error) {
    for (size_t size = 1; size; out->size += size) {
        if (!receive(socket, &size, sizeof size, job, error))
            return false;
        if (!bytes_reserve(out, size))
            return error_memory(error);
        if (!receive(socket, out->data + out->size, size, job, error))
            return false;
    }
    out->data[out->size] = '\0';
    Error outcome = {0};
    if (!receive(socket, &outcome, sizeof outcome, job, error))
        return false;
    if (outcome.kind)
        *error = outcome;
    return !outcome.kind;
}

static bool send_request(int socket, const PainterRequest *request, const char *line) {
    if (!painter_send(socket, request, sizeof *request))
        return false;
    if (!request->paints)
        return painter_send(socket, line, request->text_size);
    const Canvas *canvas = request->page.canvas;
    bool sent = painter_send(socket, canvas, sizeof *canvas);
    for (const CanvasItem *item = canvas->items; sent && item < canvas->items + canvas->count;
         item++)
        sent = painter_send(socket, item, sizeof *item) &&
               painter_send(socket, item->data, item->size);
    return sent;
}

static bool append(void *bytes, const void *data, size_t size) {
    return bytes_append(bytes, data, size);
}

static bool answer_here(const PainterRequest *request, const char *line, Bytes *out, Error *error) {
    if (request->paints)
        return surface_paint(&request->page, &(SurfaceOutput){append, out}, error) &&
               (!out->failed || error_memory(error));
    double width = typeset_width(line, request->font, request->unit);
    return bytes_append(out, &width, sizeof width) || error_memory(error);
}

static bool ask(const PainterRequest *request, const char *line, Bytes *out, const Job *job,
                Error *error) {
    if (!in_use)
        return answer_here(request, line, out, error);
    Painter painter = {0};
    int failure = take(&painter);
    if (failure == ENOENT || failure == ENOEXEC || failure == EACCES || failure == EPERM)
        return answer_here(request, line, out, error);
    if (failure) {
        errno = failure;
        return error_set(error, ERROR_MEMORY, "Cannot start a process to paint the figure: %m.");
    }
    bool done = send_request(painter.socket, request, line)
                    ? receive_answer(painter.socket, out, job, error)
                    : fail_lost(error);
    if (done)
        give_back(painter);
    else
        end(painter);
    return done;
}

bool painter_measure(const char *line, Font font, double unit, double *width, Error *error) {
    PainterRequest request = {.font = font, .unit = unit, .text_size = strlen(line) + 1};
    Bytes answer = {0};
    bool done = ask(&request, line, &answer, NULL, error);
    if (done && answer.data)
        memcpy(width, answer.data, sizeof *width);
    bytes_clear(&answer);
    return done;
}

bool painter_paint(const Page *page, Bytes *out, Job *job, Error *error) {
    double started = clock_seconds();
    size_t pixel_bytes = (size_t)page->width * (size_t)page->height * sizeof(Rgba);
    bool done =
        (page->format != FIGURE_PNG || bytes_reserve(out, pixel_bytes) || error_memory(error)) &&
        ask(&(PainterRequest){.paints = true, .page = *page}, NULL, out, job, error);
    job_record(job, "document", started);
    return done;
}
