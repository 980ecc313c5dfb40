#include "server/http/conditions.h"

#include "server/http/exchange.h"

#include <string.h>
#include <strings.h>
#include <time.h>

/* No tag of ours holds a quote or a comma, so a search for one does for parsing the list. */
static bool lists_tag(const char *list, const char *tag, bool weak_counts) {
    size_t size = strlen(tag);
    for (const char *quote = list; (quote = strchr(quote, '"')); quote++) {
        bool is_weak = quote > list && quote[-1] == '/';
        if (strncmp(quote + 1, tag, size) == 0 && quote[1 + size] == '"' &&
            (weak_counts || !is_weak))
            return true;
    }
    return false;
}

static bool is_star(const char *list) {
    return list[0] == '*' && !list[1 + strspn(list + 1, " \t")];
}

/* A list may be spread over several lines of the same name. */
static bool header_names(const HttpRequest *request, const char *name, const HttpState *state,
                         bool weak_counts) {
    const Exchange *exchange = exchange_of(request);
    for (size_t i = 0; state && i < exchange->header_count; i++) {
        const HttpPair *header = &exchange->headers[i];
        if (strcasecmp(header->name, name) == 0 &&
            (is_star(header->value) ||
             (state->tag && lists_tag(header->value, state->tag, weak_counts))))
            return true;
    }
    return false;
}

/* A date in none of the three forms of section 5.6.7 is ignored. */
static bool is_modified_since(const char *date, int64_t modified) {
    static const char *const FORMS[] = {"%a, %d %b %Y %T GMT", "%A, %d-%b-%y %T GMT",
                                        "%a %b %d %T %Y"};
    for (size_t i = 0; i < sizeof FORMS / sizeof *FORMS; i++) {
        struct tm parts = {0};
        const char *end = strptime(date, FORMS[i], &parts);
        if (end && !*end)
            return modified > timegm(&parts);
    }
    return false;
}

bool http_may_read(const HttpRequest *request, const HttpState *state, Error *error) {
    const Exchange *exchange = exchange_of(request);
    if (exchange_header(exchange, "If-Match"))
        return header_names(request, "If-Match", state, false) ||
               error_set(error, ERROR_PRECONDITION, "If-Match does not hold: %s",
                         state ? "it does not name the current ETag. GET this path to see what "
                                 "is there now."
                               : "nothing is stored at this path.");
    const char *date = exchange_header(exchange, "If-Unmodified-Since");
    return !date || !state || !state->modified || !is_modified_since(date, state->modified) ||
           error_set(error, ERROR_PRECONDITION,
                     "If-Unmodified-Since does not hold: the dataset was stored after that time.");
}

bool http_client_has(const HttpRequest *request, const HttpState *state) {
    return header_names(request, "If-None-Match", state, true);
}

bool http_may_change(const HttpRequest *request, const HttpState *state, Error *error) {
    return http_may_read(request, state, error) &&
           (!http_client_has(request, state) ||
            error_set(error, ERROR_PRECONDITION,
                      "If-None-Match does not hold: such a dataset is stored under this name."));
}
