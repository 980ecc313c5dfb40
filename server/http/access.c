#include "server/http/access.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

/* The length of the name or bracketed address that starts "HOST:PORT/...". */
static size_t name_length(const char *host) {
    if (host[0] != '[')
        return strspn(host, ALPHANUMERIC "-._");
    size_t length = 1 + strspn(host + 1, "0123456789abcdefABCDEF:.");
    return host[length] == ']' ? length + 1 : 0;
}

/* The length of the "HOST" or "HOST:PORT" that starts `text`, or 0. */
static size_t host_length(const char *text) {
    size_t length = name_length(text);
    if (length && text[length] == ':')
        length += 1 + strspn(text + length + 1, "0123456789");
    return length <= ACCESS_MAX_HOST ? length : 0;
}

/* What follows "http://" or "https://", or NULL. */
static const char *after_scheme(const char *url) {
    return strncasecmp(url, "http://", 7) == 0    ? url + 7
           : strncasecmp(url, "https://", 8) == 0 ? url + 8
                                                  : NULL;
}

/* The length of an origin as browsers write it: with no final slash, and no default port. */
static size_t origin_length(const char *origin, size_t length) {
    const char *port = strncasecmp(origin, "https:", 6) == 0 ? ":443" : ":80";
    size_t port_length = strlen(port);
    length -= length && origin[length - 1] == '/';
    bool is_default =
        length > port_length && memcmp(origin + length - port_length, port, port_length) == 0;
    return is_default ? length - port_length : length;
}

static bool is_same_origin(const char *origin, const char *known, size_t known_length) {
    size_t length = origin_length(known, known_length);
    return length && strlen(origin) == length && strncasecmp(origin, known, length) == 0;
}

/* Moves `*list` to its next item, and returns the item's length: 0 at the end. */
static size_t next_item(const char **list) {
    *list += strspn(*list, ", ");
    return strcspn(*list, ", ");
}

static bool init_cors(Access *access, const char *list, Error *error) {
    for (size_t length; list && (length = next_item(&list)); list += length) {
        const char *scheme_end = list + strspn(list, ALPHANUMERIC "+-.");
        size_t host = strncmp(scheme_end, "://", 3) == 0 ? host_length(scheme_end + 3) : 0;
        size_t parsed = (size_t)(scheme_end - list) + 3 + host;
        if (length == 1 && list[0] == '*')
            access->any_origin = true;
        else if (!host || parsed + (list[parsed] == '/') != length)
            return error_set(error, ERROR_PARAMETER,
                             "--cors takes * or origins such as https://maps.example.org, with "
                             "commas between them and no path, not \"%.*s\".",
                             (int)length, list);
    }
    return true;
}

static bool init_public_url(Access *access, const char *url, Error *error) {
    access->public_host = access->prefix = access->public_url;
    if (!url)
        return true;
    const char *host = after_scheme(url), *path = host ? host + host_length(host) : NULL;
    size_t length = strlen(url);
    if (path == host || (*path && *path != '/') || path[strspn(path, ALPHANUMERIC "-._~/")] ||
        strstr(path, "//") || length >= sizeof access->public_url)
        return error_set(error, ERROR_PARAMETER,
                         "--public-url takes a URL such as https://example.org/lines, whose path "
                         "has only letters, digits and - . _ ~, not \"%.200s\".",
                         url);
    memcpy(access->public_url, url, length - (url[length - 1] == '/'));
    access->public_host = access->public_url + (host - url);
    access->prefix = access->public_url + (path - url);
    for (const char *c = access->prefix; *c; c++)
        access->prefix_segments += *c == '/';
    return true;
}

/* The time depends on the guess's length alone. `secret` is never empty. */
static bool is_secret(const char *guess, const char *secret) {
    if (!guess || !secret)
        return false;
    size_t guess_length = strlen(guess), secret_length = strlen(secret);
    volatile size_t difference = guess_length ^ secret_length;
    for (size_t i = 0; i < guess_length; i++)
        difference |= (unsigned char)(guess[i] ^ secret[i % secret_length]);
    return difference == 0;
}

bool access_init(Access *access, const HttpOptions *options, bool on_loopback, Error *error) {
    *access = (Access){.token = options->token,
                       .read_token = options->read_token,
                       .cors = options->cors,
                       .read_only = options->read_only,
                       .on_loopback = on_loopback,
                       .listen_host = options->listen};
    if (!on_loopback && !access->token && !access->read_only)
        return error_set(error, ERROR_PARAMETER,
                         "%s is not a loopback address, so anyone who can reach it could replace "
                         "or delete datasets. Add --token-file or --read-only.",
                         options->listen);
    return init_cors(access, options->cors, error) &&
           init_public_url(access, options->public_url, error);
}

static const char *bearer_token(const Credentials *credentials) {
    const char *value = credentials->authorization;
    if (!value || strncasecmp(value, "Bearer ", 7) != 0)
        return NULL;
    return value + 7 + strspn(value + 7, " ");
}

bool access_is_read_token(const Access *access, const char *text) {
    return is_secret(text, access->read_token);
}

static bool has_any_token(const Access *access, const Credentials *credentials) {
    const char *bearer = bearer_token(credentials);
    return is_secret(bearer, access->token) || is_secret(bearer, access->read_token) ||
           is_secret(credentials->query_token, access->read_token);
}

static bool is_same_name(const char *host, const char *known) {
    size_t length = name_length(host);
    return length == name_length(known) && strncasecmp(host, known, length) == 0;
}

/* The port does not count: a tunnel or a container may give the daemon another. */
static bool is_own_host(const Access *access, const char *host) {
    if (is_same_name(host, access->listen_host) || is_same_name(host, "localhost") ||
        is_same_name(host, "[::1]") || is_same_name(host, access->public_host))
        return true;
    char name[ACCESS_MAX_HOST + 1];
    struct in_addr address;
    snprintf(name, sizeof name, "%.*s", (int)name_length(host), host);
    return inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
}

bool access_check_host(const Access *access, const Credentials *credentials, Error *error) {
    const char *host = credentials->host;
    if (!host)
        return true;
    size_t length = host_length(host);
    if (!length || host[length])
        return error_set(error, ERROR_PARAMETER, "The Host header is not a host and port.");
    /* A site can point its own name at 127.0.0.1, and its pages then count as the daemon's own.
     * That gains it nothing where all data is behind tokens. */
    if (!access->on_loopback || (access->token && access->read_token) ||
        is_own_host(access, host) || has_any_token(access, credentials))
        return true;
    return error_set(error, ERROR_FORBIDDEN,
                     "The Host %s is not this daemon's. Use localhost, or start the daemon with "
                     "--public-url to serve under another name.",
                     host);
}

static bool is_listed_origin(const Access *access, const char *origin) {
    const char *list = access->cors;
    for (size_t length; list && (length = next_item(&list)); list += length)
        if (list[0] != '*' && is_same_origin(origin, list, length))
            return true;
    return false;
}

const char *access_allowed_origin(const Access *access, const char *origin) {
    if (access->any_origin)
        return "*";
    return origin && is_listed_origin(access, origin) ? origin : NULL;
}

/* --cors '*' opens reading to every site, but writing only to those that it also names. */
static bool check_origin(const Access *access, const Credentials *credentials, Error *error) {
    const char *origin = credentials->origin;
    if (!origin || is_listed_origin(access, origin) ||
        is_same_origin(origin, access->public_url, (size_t)(access->prefix - access->public_url)))
        return true;
    const char *host = after_scheme(origin);
    if (host && credentials->host && strcasecmp(host, credentials->host) == 0)
        return true;
    return error_set(error, ERROR_FORBIDDEN,
                     "A page from the Origin %.200s may not write here. Name it in --cors, or use "
                     "--token-file.",
                     origin);
}

static bool check_write(const Access *access, const Credentials *credentials, HttpMethod method,
                        Error *error) {
    if (access->read_only && method != HTTP_POST)
        return error_set(error, ERROR_FORBIDDEN,
                         "This daemon is read-only. Send changes to the one that writes.");
    if (!access->token && !access->on_loopback)
        return error_set(error, ERROR_FORBIDDEN,
                         "This daemon is read-only, and takes no uploads without --token-file.");
    if (!access->token)
        return check_origin(access, credentials, error);
    const char *bearer = bearer_token(credentials);
    return is_secret(bearer, access->token) ||
           error_set(error, ERROR_UNAUTHORIZED,
                     "%sPUT, POST and DELETE need the write token, in the header "
                     "\"Authorization: Bearer TOKEN\".",
                     bearer ? "The token is wrong. " : "");
}

bool access_is_private(const Access *access, const HttpRoute *route) {
    if (route->method != HTTP_GET)
        return access->token;
    return access->read_token && strncmp(route->pattern, "/v1/", 4) == 0;
}

bool access_check_route(const Access *access, const Credentials *credentials,
                        const HttpRoute *route, Error *error) {
    if (route->method != HTTP_GET)
        return check_write(access, credentials, route->method, error);
    if (!access_is_private(access, route) || has_any_token(access, credentials))
        return true;
    return error_set(error, ERROR_UNAUTHORIZED,
                     "%sReading needs a token, in the header \"Authorization: Bearer TOKEN\". The "
                     "read token may also be sent as the parameter token.",
                     credentials->authorization || credentials->query_token ? "The token is wrong. "
                                                                            : "");
}
