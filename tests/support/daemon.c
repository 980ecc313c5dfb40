/* The daemon as a child process. */
#include "tests/support/daemon.h"

#include <curl/curl.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_STRINGS = 1024, PATIENCE_MILLISECONDS = 180000 };

static const char LOG_NAME[] = "stderr.log";

Daemon *daemon_create(void) {
    Daemon *daemon = support_alloc(1, sizeof *daemon);
    const char *parent = getenv("TMPDIR");
    snprintf(daemon->folder, sizeof daemon->folder, "%s/linelight-XXXXXX",
             parent && *parent ? parent : "/tmp");
    assert_that(mkdtemp(daemon->folder), "cannot make %s", daemon->folder);
    daemon_write_file(daemon, LOG_NAME, "");
    assert_that(curl_global_init(CURL_GLOBAL_NOTHING) == CURLE_OK, "cannot start libcurl");
    return daemon;
}

const char *daemon_path(const Daemon *daemon, const char *name) {
    static _Thread_local char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", daemon->folder, name);
    return path;
}

void daemon_write_file(const Daemon *daemon, const char *name, const char *text) {
    FILE *file = fopen(daemon_path(daemon, name), "w");
    assert_that(file, "cannot make %s", name);
    fputs(text, file);
    assert_that(fclose(file) == 0, "cannot write %s", name);
}

Bytes daemon_log(const Daemon *daemon) {
    return support_read_file(daemon_path(daemon, LOG_NAME));
}

static _Noreturn void fail_with_log(const Daemon *daemon, const char *what, int code) {
    Bytes log = daemon_log(daemon);
    fputs(log.data + (log.size > 8000 ? log.size - 8000 : 0), stderr);
    bytes_clear(&log);
    support_fail(__FILE__, __LINE__, "the daemon %s, with code %d", what, code);
}

typedef struct {
    const char *items[MAX_STRINGS];
    size_t count;
} Strings;

/* Adds or replaces each "NAME=value". */
static void set_variables(Strings *variables, const char *const *list) {
    for (; list && *list; list++) {
        size_t i = 0, length = strcspn(*list, "=") + 1;
        while (i < variables->count && strncmp(variables->items[i], *list, length) != 0)
            i++;
        assert_that(i + 1 < MAX_STRINGS, "too many variables");
        variables->items[i] = *list;
        variables->count += i == variables->count;
    }
}

/* Starts it, and returns the reading end of its standard output. */
static int spawn(Daemon *daemon, const char *const *flags, const char *const *environment) {
    char binary[PATH_MAX];
    const char *given = getenv("LINELIGHT");
    assert_that(realpath(given ? given : "linelight", binary), "LINELIGHT names no program");
    Strings arguments = {{binary, "serve"}, 2}, variables = {0};
    for (; flags && *flags && arguments.count + 1 < MAX_STRINGS; flags++)
        arguments.items[arguments.count++] = *flags;
    for (char **inherited = environ; *inherited; inherited++)
        if (strncmp(*inherited, "LINELIGHT_", 10) != 0)
            set_variables(&variables, LIST(*inherited));
    set_variables(&variables, LIST("LINELIGHT_LISTEN=127.0.0.1:0"));
    set_variables(&variables, environment);

    int output[2];
    int log = open(daemon_path(daemon, LOG_NAME), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    assert_that(log >= 0 && pipe2(output, O_CLOEXEC) == 0, "cannot open the daemon's output");
    daemon->pid = fork();
    assert_that(daemon->pid >= 0, "cannot fork");
    if (daemon->pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (dup2(output[1], STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 &&
            chdir(daemon->folder) == 0)
            execve(binary, (char *const *)arguments.items, (char *const *)variables.items);
        _exit(127);
    }
    close(log);
    close(output[1]);
    return output[0];
}

/* The exit code, or 128 and the number of the signal. */
static int reap(Daemon *daemon) {
    int status = 0;
    for (int waited = 0; waitpid(daemon->pid, &status, WNOHANG) == 0; waited += 2) {
        if (waited == PATIENCE_MILLISECONDS)
            kill(daemon->pid, SIGKILL);
        poll(NULL, 0, 2);
    }
    daemon->pid = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int daemon_try(Daemon *daemon, const char *const *flags, const char *const *environment) {
    assert_that(!daemon->pid, "the daemon runs already");
    struct pollfd output = {spawn(daemon, flags, environment), POLLIN, 0};
    char text[8192];
    size_t size = 0;
    const char *url = NULL;
    while (!url && poll(&output, 1, PATIENCE_MILLISECONDS) > 0) {
        ssize_t got = read(output.fd, text + size, sizeof text - 1 - size);
        if (got <= 0)
            break;
        size += (size_t)got;
        text[size] = '\0';
        url = text[size - 1] == '\n' ? strstr(text, "http://") : NULL;
    }
    close(output.fd);
    if (!url)
        return reap(daemon);
    snprintf(daemon->url, sizeof daemon->url, "%.*s", (int)strcspn(url, "\n"), url);
    daemon->port = (int)strtol(strrchr(url, ':') + 1, NULL, 10);
    return -1;
}

void daemon_run(Daemon *daemon, const char *const *flags, const char *const *environment) {
    int code = daemon_try(daemon, flags, environment);
    if (code != -1)
        fail_with_log(daemon, "did not start", code);
}

Daemon *daemon_start(const char *const *flags, const char *const *environment) {
    Daemon *daemon = daemon_create();
    daemon_run(daemon, flags, environment);
    return daemon;
}

static int end_with(Daemon *daemon, int signal_number) {
    assert_that(daemon->pid, "the daemon does not run");
    daemon_disconnect(&daemon->curl);
    kill(daemon->pid, signal_number);
    return reap(daemon);
}

void daemon_stop(Daemon *daemon) {
    int code = end_with(daemon, SIGTERM);
    if (code != 0)
        fail_with_log(daemon, "did not stop cleanly", code);
}

void daemon_kill(Daemon *daemon) {
    int code = end_with(daemon, SIGKILL);
    if (code != 128 + SIGKILL)
        fail_with_log(daemon, "had ended before it was killed", code);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void daemon_destroy(Daemon *daemon) {
    if (!daemon)
        return;
    if (daemon->pid)
        daemon_stop(daemon);
    daemon_disconnect(&daemon->curl);
    nftw(daemon->folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    free(daemon);
}
