#include "server/http/listen.h"

#include "server/http/access.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Splits "HOST:PORT" or "[ADDRESS]:PORT", and returns the port or NULL. */
static const char *split(const char *address, char host[NI_MAXHOST]) {
    const char *colon = strrchr(address, ':');
    if (!colon || colon == address || colon - address > ACCESS_MAX_HOST)
        return NULL;
    const char *port = colon + 1;
    if (!*port || port[strspn(port, "0123456789")] || strtol(port, NULL, 10) > 65535)
        return NULL;
    bool bracketed = address[0] == '[' && colon[-1] == ']';
    snprintf(host, NI_MAXHOST, "%.*s", (int)(colon - address) - 2 * bracketed, address + bracketed);
    return bracketed || !strchr(host, ':') ? port : NULL;
}

static bool is_loopback(const struct sockaddr *address) {
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 ==
               IN_LOOPBACKNET;
    return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

static int bind_to(const struct addrinfo *address) {
    int listener = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return -1;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, address->ai_addr, address->ai_addrlen) == 0)
        return listener;
    int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

static bool write_url(int listener, char *url, size_t size) {
    struct sockaddr_storage bound = {0};
    socklen_t length = sizeof bound;
    char host[128], port[8];
    if (getsockname(listener, (struct sockaddr *)&bound, &length) != 0 ||
        getnameinfo((struct sockaddr *)&bound, length, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    snprintf(url, size, bound.ss_family == AF_INET6 ? "http://[%s]:%s" : "http://%s:%s", host,
             port);
    return true;
}

int listen_bind(const char *address, char *url, size_t url_size, bool *on_loopback, Error *error) {
    char host[NI_MAXHOST];
    const char *port = split(address, host);
    if (!port) {
        error_set(error, ERROR_PARAMETER,
                  "--listen takes HOST:PORT, such as 127.0.0.1:8080 or [::1]:8080, not \"%.200s\".",
                  address);
        return -1;
    }
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int failure = getaddrinfo(host, port, &hints, &found), listener = -1;
    if (failure) {
        error_set(error, ERROR_STORAGE, "Cannot listen on %s: %s.", address, gai_strerror(failure));
        return -1;
    }
    for (const struct addrinfo *each = found; each; each = each->ai_next) {
        listener = bind_to(each);
        *on_loopback = is_loopback(each->ai_addr);
        /* Another address of the same name would hide that a daemon is there already. */
        if (listener >= 0 || errno == EADDRINUSE)
            break;
    }
    if (listener < 0 || !write_url(listener, url, url_size)) {
        error_set(error, ERROR_STORAGE, "Cannot listen on %s: %m. Choose another with --listen.",
                  address);
        if (listener >= 0)
            close(listener);
        listener = -1;
    }
    freeaddrinfo(found);
    return listener;
}
