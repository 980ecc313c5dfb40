/* What must hold for every row of the route table and of the parameter table. */
#include "server/params/definitions.h"
#include "server/routes/routes.h"
#include "tests/api/examples.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char WRITER[] = "Authorization: Bearer the-token-for-writing";
static const char READER[] = "Authorization: Bearer the-token-for-reading";
static const char WRONG[] = "Authorization: Bearer the-token-for-nothing";

static bool is_api(const HttpRoute *route) {
    return strncmp(route->pattern, "/v1/", 4) == 0;
}

static void every_route_answers_with_its_type(void **state) {
    (void)state;
    for (const HttpRoute *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        const Endpoint *endpoint = route->data;
        Example example;
        example_upload(api, NULL);
        example_of(route, "_=1", &example);
        Reply reply = daemon_request(api, &example.call);
        assert_status(reply, endpoint->media ? 200 : 204);
        if (endpoint->media && endpoint->media[0] != '*')
            assert_memory_equal(reply_header(&reply, "Content-Type"), endpoint->media,
                                strlen(endpoint->media));
        if (route->method == HTTP_GET) {
            example.call.method = "HEAD";
            Reply head = daemon_request(api, &example.call);
            assert_true(head.status == 200 && head.body.size == 0);
            if (is_api(route))
                assert_int_equal(atol(reply_header(&head, "Content-Length")), reply.body.size);
            reply_clear(&head);
        }
        reply_clear(&reply);
        example.call = (Call){.method = "PATCH", .path = example.path};
        reply = daemon_request(api, &example.call);
        assert_non_null(strstr(reply_header(&reply, "Allow"), example_method(route)));
        assert_problem(reply, 405, "");
    }
    assert_problem(daemon_get(api, "/viewer/absent.js"), 404, "absent.js");
}

/* `header` may be NULL. */
static int status_with(Daemon *daemon, const HttpRoute *route, const char *header,
                       const char *query) {
    Example example;
    example_of(route, query, &example);
    example.headers[1] = header;
    Reply reply = daemon_request(daemon, &example.call);
    int status = reply.status;
    if (status == 401)
        assert_non_null(reply_header(&reply, "WWW-Authenticate"));
    if (status == 200 && route->method == HTTP_GET && is_api(route) && (header || *query))
        assert_non_null(strstr(reply_header(&reply, "Cache-Control"), "private"));
    reply_clear(&reply);
    return status;
}

static void expect(const HttpRoute *route, int status, bool allowed, const char *with) {
    assert_that(allowed ? status / 100 == 2 : status == 401 || status == 403,
                "%s %s with %s gives %d", example_method(route), route->pattern, with, status);
}

static void every_route_checks_its_token(void **state) {
    (void)state;
    Daemon *daemon = daemon_create();
    daemon_write_file(daemon, "write", "the-token-for-writing\n");
    daemon_write_file(daemon, "read", "the-token-for-reading\n");
    daemon_run(daemon, LIST("--token-file", "write", "--read-token-file", "read"), NULL);
    for (const HttpRoute *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        bool open = !is_api(route), reads = route->method == HTTP_GET;
        example_upload(daemon, WRITER);
        /* The right tokens go first, so that the others meet an answer that is in the cache. */
        expect(route, status_with(daemon, route, READER, ""), reads, "the read token");
        expect(route, status_with(daemon, route, NULL, "token=the-token-for-reading"), reads,
               "the read token in the query");
        expect(route, status_with(daemon, route, NULL, ""), open, "no token");
        expect(route, status_with(daemon, route, WRONG, ""), open, "a wrong token");
        expect(route, status_with(daemon, route, NULL, "token=the-token-for-nothing"), open,
               "a wrong token in the query");
        expect(route, status_with(daemon, route, WRITER, ""), true, "the write token");
    }
    Reply reply = daemon_get(daemon, D "example/tilejson.json?mu=1&token=the-token-for-reading");
    assert_non_null(strstr(reply.body.data, ".png?mu=1&token=the-token-for-reading\""));
    reply_clear(&reply);
    reply = daemon_request(daemon, &(Call){.path = D "example/wmts.xml", .headers = LIST(WRITER)});
    assert_true(reply.status == 200 && !strstr(reply.body.data, "the-token"));
    reply_clear(&reply);

    daemon_stop(daemon);
    daemon_run(daemon, LIST("--token-file", "write"), NULL);
    for (const HttpRoute *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        example_upload(daemon, WRITER);
        expect(route, status_with(daemon, route, NULL, ""), route->method == HTTP_GET, "no token");
    }
    daemon_destroy(daemon);
}

static const json_t *operation_of(const json_t *document, const HttpRoute *route) {
    char method[8] = {0};
    for (size_t i = 0; example_method(route)[i]; i++)
        method[i] = (char)tolower(example_method(route)[i]);
    const json_t *path = json_object_get(member_at(document, "paths"), route->pattern);
    assert_that(json_object_get(path, method), "OpenAPI lacks %s %s", method, route->pattern);
    return json_object_get(path, method);
}

static bool is_documented(const json_t *document, const json_t *operation, const char *name) {
    const json_t *shared = member_at(document, "components.parameters");
    json_t *parameter;
    size_t i;
    json_array_foreach(member_at(operation, "parameters"), i, parameter) {
        if (json_object_get(parameter, "$ref"))
            parameter = json_object_get(shared, strrchr(text_at(parameter, "$ref"), '/') + 1);
        if (strcmp(text_at(parameter, "in"), "query") == 0 &&
            strcmp(text_at(parameter, "name"), name) == 0)
            return true;
    }
    return false;
}

/* The daemon itself is asked, with a value that few parameters take, so little is drawn. */
static bool is_accepted(const HttpRoute *route, const char *name) {
    char query[64];
    Example example;
    snprintf(query, sizeof query, "%s=?", name);
    example_of(route, query, &example);
    Reply reply = daemon_request(api, &example.call);
    bool refused = reply.status == 400 && (strstr(reply.body.data, "does not apply here") ||
                                           strstr(reply.body.data, "Unknown parameter"));
    reply_clear(&reply);
    return !refused;
}

static void openapi_agrees_with_the_tables_and_the_daemon(void **state) {
    (void)state;
    json_t *document = fetch_json("/openapi.json"), *path;
    size_t operations = 0;
    const char *pattern;
    json_object_foreach(member_at(document, "paths"), pattern, path) {
        operations += json_object_size(path);
    }
    assert_int_equal(operations, ROUTE_COUNT);
    for (const HttpRoute *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        const json_t *operation = operation_of(document, route);
        if (!is_api(route))
            continue;
        example_upload(api, NULL);
        assert_false(is_accepted(route, "unheard_of"));
        for (ParamId id = 0; id < PARAM_COUNT; id++) {
            const char *name = id == PARAM_CLUSTER_LIGHT ? "light.16" : PARAM_TABLE[id].name;
            bool documented = is_documented(document, operation, name);
            if (id == PARAM_TOKEN) /* which is gone before a route sees the query */
                assert_int_equal(documented, route->method == HTTP_GET);
            else
                assert_that(documented == is_accepted(route, name), "%s %s: %s is %sin OpenAPI",
                            example_method(route), route->pattern, name, documented ? "" : "not ");
        }
    }
    json_decref(document);
}

static void the_reference_names_every_route_and_parameter(void **state) {
    (void)state;
    static const char DATASET[] = "/v1/datasets/{name}";
    Bytes page = support_read_file(support_source_path("docs/api.md"));
    char wanted[128];
    for (const HttpRoute *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        const Endpoint *endpoint = route->data;
        bool shortened = strncmp(route->pattern, DATASET, strlen(DATASET)) == 0;
        snprintf(wanted, sizeof wanted, "`%s %s%s`", example_method(route), shortened ? "D" : "",
                 route->pattern + (shortened ? strlen(DATASET) : 0));
        assert_that(strstr(page.data, wanted), "docs/api.md lacks %s", wanted);
        for (ParamId id = 0; id < PARAM_COUNT; id++) {
            const char *names[] = {PARAM_TABLE[id].name, PARAM_TABLE[id].aliases[0],
                                   PARAM_TABLE[id].aliases[1]};
            for (size_t i = 0; param_is_taken(id, endpoint->groups) && i < 3 && names[i]; i++) {
                snprintf(wanted, sizeof wanted, "`%s`", names[i]);
                assert_that(strstr(page.data, wanted), "docs/api.md lacks %s", wanted);
            }
        }
    }
    bytes_clear(&page);
}

int run_table_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_route_answers_with_its_type),
        cmocka_unit_test(every_route_checks_its_token),
        cmocka_unit_test(openapi_agrees_with_the_tables_and_the_daemon),
        cmocka_unit_test(the_reference_names_every_route_and_parameter),
    };
    return cmocka_run_group_tests_name("tables", tests, NULL, NULL);
}
