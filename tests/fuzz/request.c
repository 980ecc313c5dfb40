/* Fuzzes what the daemon parses before it reads a dataset. The first line of the input is a request
 * target, taken through the routes and the parameters. The second is a Host, an Origin and a
 * Content-Type's parameters all at once, and the rest is a multipart body. */
#include "server/http/access.h"
#include "server/http/form.h"
#include "server/http/target.h"
#include "server/params/parse.h"
#include "server/params/rules.h"
#include "server/params/write.h"
#include "server/picture/picture.h"
#include "server/routes/endpoint.h"
#include "server/routes/routes.h"
#include "tests/fuzz/target.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* jansson judges, since the text may go into JSON. */
static void require_utf8(const char *text) {
    json_t *string = json_string(text);
    fuzz_require(string, "text is UTF-8");
    json_decref(string);
}

static void require_refusal(const Error *error) {
    fuzz_require(error->kind >= ERROR_PARAMETER && error->kind <= ERROR_FORBIDDEN,
                 "a refusal is a 4xx");
    fuzz_require(error->message[0], "a refusal says why");
    require_utf8(error->message);
}

static const Summary SUMMARIES[] = {
    {.kind = KIND_GEOGRAPHIC,
     .times = TIMES_UNIX,
     .view = {-100, 5, -10, 60},
     .grid_width = 900,
     .grid_height = 700},
    {.kind = KIND_PLANE,
     .times = TIMES_COUNTED,
     .view = {0, 0, 1, 1},
     .grid_width = 1,
     .grid_height = 1000},
    {.kind = KIND_SERIES,
     .x_is_time = true,
     .y_is_log = true,
     .view = {1e9, 1, 2e9, 1e6},
     .grid_width = 1000,
     .grid_height = 500},
};

/* The caller frees `*room`, on failure too. */
static bool parse(const char *text, void **room, Target *target, Error *error) {
    *room = malloc(target_room(text));
    fuzz_require(*room, "there is memory");
    return target_parse(text, *room, target, error);
}

static bool read_key(const Target *target, const Endpoint *endpoint, const Summary *summary,
                     Params *params, Bytes *key, Error *error) {
    params_init(params, endpoint->groups);
    for (size_t i = 0; i < target->query_count; i++)
        if (!params_set(params, target->query[i].name, target->query[i].value, error))
            return false;
    if (!params_finish(params, error) ||
        (endpoint->work == WORK_TILE && !params_use_zoom(params, PARAMS_MAX_ZOOM, error)) ||
        !params_bind(params, summary, error))
        return false;
    View view;
    if ((endpoint->groups & PARAMS_VIEW) && !picture_view(summary, params, &view, error))
        return false;
    return bytes_text(key, "") && params_write_key(params, endpoint->groups, key);
}

/* Parameters that are written back into a URL, as for TileJSON, must mean what they meant. */
static void try_parameters(const Target *target, const Endpoint *endpoint, const Summary *summary) {
    Params params;
    Error error;
    Bytes key = {0}, url = {0}, key_again = {0};
    if (read_key(target, endpoint, summary, &params, &key, &error)) {
        void *room;
        Target again;
        bytes_text(&url, "/");
        params_write_query(&params, endpoint->groups, &url);
        fuzz_require(parse(url.data, &room, &again, &error) &&
                         read_key(&again, endpoint, summary, &params, &key_again, &error),
                     error.message);
        fuzz_require(strcmp(key.data, key_again.data) == 0,
                     "a query written back has the same key");
        free(room);
    } else {
        require_refusal(&error);
    }
    bytes_clear(&key);
    bytes_clear(&url);
    bytes_clear(&key_again);
}

static void try_routes(Target *target) {
    for (size_t i = 0; i < target->query_count; i++) {
        require_utf8(target->query[i].name);
        require_utf8(target->query[i].value);
        fuzz_require(strcmp(target->query[i].name, "token") != 0, "no handler sees a token");
    }
    const char *pattern = NULL, *captures[HTTP_MAX_CAPTURES] = {0};
    for (const HttpRoute *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        if (!target_matches(target, 0, route->pattern))
            continue;
        pattern = pattern ? pattern : route->pattern;
        for (size_t i = 0; i < sizeof SUMMARIES / sizeof *SUMMARIES; i++)
            try_parameters(target, route->data, &SUMMARIES[i]);
    }
    if (pattern)
        target_capture(target, 0, pattern, captures);
    for (size_t i = 0; i < HTTP_MAX_CAPTURES && captures[i]; i++) {
        fuzz_require(captures[i][0], "a capture is not empty");
        require_utf8(captures[i]);
    }
}

static void try_target(char *text) {
    void *room;
    Target target;
    Error error;
    if (parse(text, &room, &target, &error))
        try_routes(&target);
    else
        require_refusal(&error);
    free(room);

    target_hide_tokens(text);
    if (parse(text, &room, &target, &error) && target.token)
        fuzz_require(!target.token[strspn(target.token, "*")], "the log shows no token");
    free(room);
}

static void try_headers(const char *value) {
    static const HttpOptions options = {
        .listen = "127.0.0.1:80", .cors = "https://a.example", .public_url = "https://b.example/c"};
    Access access;
    Error error;
    fuzz_require(access_init(&access, &options, true, &error), error.message);
    Credentials credentials = {value, value, value, value};
    if (access_check_host(&access, &credentials, &error))
        fuzz_require(!strpbrk(value, "\r \"<>&/@"), "a Host that is taken is safe in a URL");
    else
        require_refusal(&error);
    if (!access_check_route(&access, &credentials, &(HttpRoute){.method = HTTP_PUT}, &error))
        require_refusal(&error);
    fuzz_require(!access_allowed_origin(&access, value) || strcasecmp(value, options.cors) == 0,
                 "only the listed origin is allowed");
}

static ssize_t read_file(void *file, void *buffer, size_t size, Error *error) {
    (void)error;
    return (ssize_t)fread(buffer, 1, size < 61 ? size : 61, file);
}

static void try_form(const char *parameters, char *body, size_t size) {
    char type[512], buffer[100];
    snprintf(type, sizeof type, "multipart/form-data; %s", parameters);
    if (!size || !form_is_multipart(type))
        return;
    Form *form = calloc(1, sizeof *form);
    FILE *file = fmemopen(body, size, "r");
    fuzz_require(form && file, "there is memory");
    Source source = form_open(form, (Source){read_file, file}, type, NULL);
    Error error;
    ssize_t got;
    size_t total = 0;
    while ((got = source.read(source.context, buffer, sizeof buffer, &error)) > 0)
        total += (size_t)got;
    fuzz_require(total <= size, "a file is no larger than its form");
    if (got < 0)
        require_refusal(&error);
    else
        fuzz_require(feof(file), "a form ends only with its body");
    fclose(file);
    free(form);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1), *rest = text;
    fuzz_require(text, "there is memory");
    memcpy(text, data, size);
    try_target(strsep(&rest, "\n"));
    const char *header = strsep(&rest, "\n");
    if (header)
        try_headers(header);
    if (header && rest)
        try_form(header, rest, size - (size_t)(rest - text));
    free(text);
    return 0;
}
