/* Tokens, Host and Origin, CORS, --read-only and --public-url. Other sites appear only as the text
 * of headers: every request goes to the test's own daemon. */
#include "server/routes/routes.h"
#include "tests/daemon/serve.h"

#include <stdio.h>
#include <string.h>

#define WRITE_TOKEN "w+rite/secret="
#define READ_TOKEN "r+ead/secret="
#define BEARER "Authorization: Bearer "

static void write_tokens(const Daemon *daemon) {
    daemon_write_file(daemon, "write", WRITE_TOKEN "\r\n");
    daemon_write_file(daemon, "read", READ_TOKEN);
}

static int status_with(Daemon *daemon, const char *method, const char *path, const char *header) {
    return status_of(serve_call(daemon, method, path, LIST(header)));
}

/* Fills a pattern's captures so that the route has something to answer with. */
static void write_path(const char *pattern, const char *query, Bytes *path) {
    path->size = 0;
    for (const char *c = pattern; *c; c++) {
        if (*c != '{') {
            bytes_append(path, c, 1);
            continue;
        }
        bytes_text(path, strncmp(c, "{name}", 6) == 0 ? "d" : "0");
        c = strchr(c, '}');
    }
    bytes_text(path, query);
}

typedef struct {
    const char *header, *query;
    bool reads, writes;
} Key;

static const Key KEYS[] = {
    {NULL, "", false, false},
    {BEARER "wrong", "", false, false},
    {BEARER "w+rite/secret", "", false, false},
    {BEARER WRITE_TOKEN WRITE_TOKEN, "", false, false},
    {BEARER, "?token=", false, false},
    {"Authorization: Basic " WRITE_TOKEN, "", false, false},
    {NULL, "?token=wrong", false, false},
    {NULL, "?token=" WRITE_TOKEN, false, false},
    {NULL, "?token=" READ_TOKEN, true, false},
    {BEARER READ_TOKEN, "", true, false},
    {"authorization: bearer  " WRITE_TOKEN, "", true, true},
};

static void try_route(Daemon *daemon, const HttpRoute *route, const Key *key, bool guards_reads) {
    static const char *const methods[] = {"GET", "PUT", "POST", "DELETE"};
    bool is_write = route->method != HTTP_GET;
    bool is_guarded = is_write || (guards_reads && strncmp(route->pattern, "/v1/", 4) == 0);
    bool may = !is_guarded || (is_write ? key->writes : key->reads);
    bool is_of_line = strcmp(route->name, "delete_line") == 0;
    Bytes path = {0};
    write_path(route->pattern, key->query, &path);
    /* In Snappy, one zero byte is a request with no series. */
    Call remote_write = {"POST", path.data,
                         LIST("Content-Type: application/x-protobuf", key->header), .body = "",
                         .size = 1};
    Reply reply = strcmp(route->name, HTTP_REMOTE_WRITE) == 0
                      ? daemon_request(daemon, &remote_write)
                      : serve_call(daemon, methods[route->method], path.data, LIST(key->header));
    if (may) {
        /* Some routes want parameters, or a file name, that this does not give. */
        assert_that(reply.status < 300 ||
                        ((!is_write || is_of_line) && (reply.status == 400 || reply.status == 404)),
                    "%s: %d", path.data, reply.status);
        assert_int_equal(strncmp(reply_header(&reply, "Cache-Control"), "private", 7) == 0,
                         is_guarded);
        reply_clear(&reply);
    } else {
        assert_header(&reply, "WWW-Authenticate", "Bearer realm=\"linelight\"");
        assert_problem(reply, 401, "token");
    }
    if (route->method == HTTP_DELETE)
        assert_int_equal(status_with(daemon, "PUT", DATASET, BEARER WRITE_TOKEN),
                         may && !is_of_line ? 201 : 200);
    bytes_clear(&path);
}

static void every_route_with_no_token_a_wrong_one_and_the_right_one(void **state) {
    Daemon *daemon = *state;
    write_tokens(daemon);
    for (int guards_reads = 0; guards_reads < 2; guards_reads++) {
        daemon_run(daemon,
                   LIST("--token-file", "write", guards_reads ? "--read-token-file=read" : NULL),
                   NULL);
        assert_in_range(status_with(daemon, "PUT", DATASET, BEARER WRITE_TOKEN), 200, 201);
        for (size_t route = 0; route < ROUTE_COUNT; route++)
            for (size_t key = 0; key < sizeof KEYS / sizeof *KEYS; key++)
                if (guards_reads || ROUTES[route].method != HTTP_GET || key < 2)
                    try_route(daemon, &ROUTES[route], &KEYS[key], guards_reads);
        daemon_stop(daemon);
    }
    Bytes log = daemon_log(daemon);
    assert_non_null(strstr(log.data, "token=***"));
    assert_null(strstr(log.data, "secret"));
    bytes_clear(&log);
}

static void no_spelling_gets_round_the_read_token(void **state) {
    Daemon *daemon = *state;
    write_tokens(daemon);
    daemon_run(daemon, LIST("--read-token-file", "read", "--public-url", "http://localhost/p"),
               NULL);
    for (const char *const *path = LIST("/%761/datasets", "/p/v1/datasets",
                                        "http://localhost/v1/datasets", "/v1/datasets/absent");
         *path; path++)
        assert_int_equal(status_with(daemon, "HEAD", *path, NULL), 401);
    assert_int_equal(status_with(daemon, "GET", "/v1/datasets?key=" READ_TOKEN, NULL), 401);
    daemon_stop(daemon);
    Bytes log = daemon_log(daemon);
    assert_null(strstr(log.data, "secret"));
    bytes_clear(&log);
}

static void a_public_address_needs_a_token_or_read_only(void **state) {
    Daemon *daemon = *state;
    expect_no_start(daemon, LIST("--listen", "0.0.0.0:0"), NULL, 2, "--token-file or --read-only");
    write_tokens(daemon);
    expect_no_start(daemon, LIST("--listen", "0.0.0.0:0", "--read-token-file", "read"), NULL, 2,
                    "--token-file or --read-only");
    for (int read_only = 0; read_only < 2; read_only++) {
        daemon_run(daemon,
                   LIST("--listen", "0.0.0.0:0", read_only ? "--read-only" : "--token-file=write"),
                   NULL);
        snprintf(daemon->url, sizeof daemon->url, "http://127.0.0.1:%d", daemon->port);
        assert_int_equal(status_with(daemon, "GET", "/v1/datasets", "Host: lines.example"), 200);
        assert_int_equal(status_with(daemon, "POST", "/v1/render.png", NULL),
                         read_only ? 403 : 401);
        daemon_stop(daemon);
    }
}

static void foreign_hosts_are_refused_on_loopback(void **state) {
    Daemon *daemon = *state;
    write_tokens(daemon);
    daemon_run(daemon, LIST("--public-url", "https://lines.example/", "--token-file", "write"),
               NULL);
    static const struct {
        const char *header;
        int status;
    } cases[] = {
        {"Host: LOCALHOST:9", 200},
        {"Host: 127.8.9.1", 200},
        {"Host: [::1]:80", 200},
        {"Host: lines.example", 200},
        {"Host: other.example", 403},
        {"Host: localhost.other.example", 403},
        {"Host: 127.0.0.1.example:1", 403},
        {"Host: lines.example.net", 403},
        {"Host: localhost:1@a.example", 400},
        {"Host: localhost\"><a", 400},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_that(status_with(daemon, "GET", "/v1/datasets", cases[i].header) == cases[i].status,
                    "%s does not give %d", cases[i].header, cases[i].status);
    assert_int_equal(status_with(daemon, "GET", "http://other.example/v1/datasets", NULL), 403);
    Reply reply = serve_call(daemon, "PUT", DATASET,
                             LIST("Host: other.example", "Origin: null", BEARER WRITE_TOKEN));
    assert_int_equal(status_of(reply), 201);
}

static void foreign_origins_may_not_write(void **state) {
    Daemon *daemon = *state;
    daemon_run(
        daemon,
        LIST("--cors", "*,https://app.example", "--public-url", "https://lines.example:443/p"),
        NULL);
    for (const char *const *origin =
             LIST("Origin: https://other.example", "Origin: null", "Origin: http://127.0.0.1:1",
                  "Origin: http://app.example", "Origin: https://app.example.net", "Origin: *");
         *origin; origin++) {
        assert_problem(serve_call(daemon, "PUT", DATASET, LIST(*origin)), 403, "--cors");
        assert_int_equal(status_with(daemon, "POST", "/v1/render.png", *origin), 403);
        assert_int_equal(status_with(daemon, "DELETE", DATASET, *origin), 403);
    }
    Reply reply = serve_call(daemon, "GET", DATASET, LIST("Origin: https://other.example"));
    assert_header(&reply, "Access-Control-Allow-Origin", "*");
    assert_int_equal(status_of(reply), 404);
    char own[100];
    snprintf(own, sizeof own, "Origin: %s", daemon->url);
    assert_int_equal(status_with(daemon, "PUT", DATASET, own), 201);
    assert_int_equal(status_with(daemon, "PUT", DATASET, "Origin: https://lines.example"), 200);
    assert_int_equal(status_with(daemon, "DELETE", DATASET, "Origin: https://app.example"), 204);
}

static void cors_headers_go_to_listed_origins_only(void **state) {
    Daemon *daemon = *state;
    write_tokens(daemon);
    daemon_run(
        daemon,
        LIST("--cors", "https://a.example/, http://b.example:8000", "--read-token-file", "read"),
        NULL);
    static const char *const origins[] = {"Origin: https://a.example",
                                          "Origin: http://b.example:8000",
                                          "Origin: http://b.example", "Accept: */*"};
    for (size_t i = 0; i < 4; i++) {
        const char *allowed = i < 2 ? origins[i] + strlen("Origin: ") : NULL;
        Reply reply = serve_call(daemon, "OPTIONS", DATASET,
                                 LIST(origins[i], "Access-Control-Request-Method: PUT",
                                      "Access-Control-Request-Headers: authorization"));
        assert_header(&reply, "Access-Control-Allow-Origin", allowed);
        assert_header(&reply, "Access-Control-Allow-Headers", allowed ? "authorization" : NULL);
        assert_header(&reply, "Access-Control-Allow-Methods",
                      allowed ? "GET, HEAD, PUT, DELETE, OPTIONS" : NULL);
        assert_int_equal(status_of(reply), 204);

        reply = serve_call(daemon, "GET", DATASET, LIST(origins[i]));
        assert_header(&reply, "Access-Control-Allow-Origin", allowed);
        assert_header(&reply, "Vary", "Origin");
        const char *exposed = reply_header(&reply, "Access-Control-Expose-Headers");
        assert_true(allowed ? exposed && strstr(exposed, "ETag") : !exposed);
        assert_int_equal(status_of(reply), 401);
    }
    daemon_stop(daemon);
    daemon_run(daemon, NULL, NULL);
    Reply reply = serve_call(daemon, "GET", "/v1/datasets", LIST(origins[0]));
    assert_header(&reply, "Access-Control-Allow-Origin", NULL);
    reply_clear(&reply);
}

static void read_only_refuses_changes_whatever_the_token(void **state) {
    Daemon *daemon = *state;
    write_tokens(daemon);
    daemon_run(daemon, NULL, NULL);
    assert_int_equal(status_with(daemon, "PUT", DATASET, NULL), 201);
    daemon_stop(daemon);
    daemon_run(daemon, LIST("--read-only", "--token-file", "write"), NULL);
    assert_problem(serve_call(daemon, "PUT", DATASET, LIST(BEARER WRITE_TOKEN)), 403, "read-only");
    assert_problem(serve_call(daemon, "DELETE", DATASET, LIST(BEARER WRITE_TOKEN)), 403,
                   "read-only");
    assert_int_equal(status_with(daemon, "POST", "/v1/render.png", BEARER WRITE_TOKEN), 200);
    assert_int_equal(status_with(daemon, "GET", DATASET "/tiles/0/0/0.png", NULL), 200);
}

static void the_public_prefix_may_be_there_or_not(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, LIST("--public-url", "https://lines.example/a/b/"), NULL);
    Reply reply = serve_call(daemon, "PUT", "/a/b" DATASET, NULL);
    assert_header(&reply, "Location", "https://lines.example/a/b" DATASET);
    assert_int_equal(status_of(reply), 201);
    for (const char *const *path = LIST(DATASET, "/a/b/", "/", "/a/b/healthz"); *path; path++)
        assert_int_equal(status_with(daemon, "GET", *path, NULL), 200);
    for (const char *const *path = LIST("/a", "/a/healthz", "/a/bc/", "/a/b/a/b/"); *path; path++)
        assert_int_equal(status_with(daemon, "GET", *path, NULL), 404);
    reply = daemon_get(daemon, "/a/b?mu=1");
    assert_header(&reply, "Location", "/a/b/?mu=1");
    assert_int_equal(status_of(reply), 308);
}

int run_access_tests(void) {
    const struct CMUnitTest tests[] = {
        SERVE_TEST(every_route_with_no_token_a_wrong_one_and_the_right_one),
        SERVE_TEST(no_spelling_gets_round_the_read_token),
        SERVE_TEST(a_public_address_needs_a_token_or_read_only),
        SERVE_TEST(foreign_hosts_are_refused_on_loopback),
        SERVE_TEST(foreign_origins_may_not_write),
        SERVE_TEST(cors_headers_go_to_listed_origins_only),
        SERVE_TEST(read_only_refuses_changes_whatever_the_token),
        SERVE_TEST(the_public_prefix_may_be_there_or_not),
    };
    return cmocka_run_group_tests_name("access", tests, NULL, NULL);
}
