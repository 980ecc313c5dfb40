/* Conditional and partial writes, and conditional reads. */
#include "tests/api/fixture.h"

#include <pthread.h>
#include <string.h>

static const char OLD[] = "id,x,y\nold,0,0\nold,1,1\n", NEW[] = "id,x,y\nnew,0,1\nnew,1,0\n";

enum { HEADER_SIZE = 160 };

static Reply ask(const char *method, const char *path, const char *header) {
    bool has_body = method[0] == 'P';
    return daemon_request(api, &(Call){.method = method,
                                       .path = path,
                                       .headers = LIST(header),
                                       .body = has_body ? NEW : NULL,
                                       .size = has_body ? strlen(NEW) : 0});
}

static int status_for(const char *method, const char *path, const char *header) {
    Reply reply = ask(method, path, header);
    reply_clear(&reply);
    return reply.status;
}

/* `start` and then the ETag at the path. */
static const char *with_etag(const char *start, const char *path, char header[HEADER_SIZE]) {
    Reply reply = fetch("%s", path);
    assert_non_null(reply_header(&reply, "ETag"));
    snprintf(header, HEADER_SIZE, "%s%s", start, reply_header(&reply, "ETag"));
    reply_clear(&reply);
    return header;
}

static void assert_unchanged(void) {
    json_decref(fetch_json(D "guarded/line?id=old"));
}

static void a_write_whose_condition_fails_changes_nothing(void **state) {
    (void)state;
    upload("guarded", OLD);
    for (const char *const *method = LIST("PUT", "DELETE"); *method; method++) {
        for (const char *const *header =
                 LIST("If-None-Match: *", "If-Match: \"other\"", "If-Match: other",
                      "If-Unmodified-Since: Sun, 06 Nov 1994 08:49:37 GMT",
                      "If-Unmodified-Since: Sunday, 06-Nov-94 08:49:37 GMT",
                      "If-Unmodified-Since: Sun Nov  6 08:49:37 1994");
             *header; header++)
            assert_problem(ask(*method, D "guarded", *header), 412, "does not hold");
        char header[HEADER_SIZE];
        for (const char *const *start = LIST("If-Match: W/", "If-None-Match: \"x\", W/"); *start;
             start++)
            assert_problem(ask(*method, D "guarded", with_etag(*start, D "guarded", header)), 412,
                           "");
    }
    assert_unchanged();
    assert_problem(ask("PUT", D "vacant", "If-Match: *"), 412, "nothing is stored");
    assert_problem(ask("DELETE", D "vacant", "If-Match: *"), 404, "no dataset");
    assert_problem(ask("POST", "/v1/render.png", "If-Match: *"), 412, "");
}

static void a_write_whose_condition_holds_goes_ahead(void **state) {
    (void)state;
    char header[HEADER_SIZE];
    upload("guarded", OLD);
    Reply reply = ask("PUT", D "guarded", with_etag("If-Match: \"x\", ", D "guarded", header));
    assert_status(reply, 200);
    assert_int_equal(status_for("PUT", D "guarded", header), 412);
    json_t *description = reply_json(&reply);
    snprintf(header, sizeof header, "If-Match: %s", text_at(description, "etag"));
    json_decref(description);
    reply_clear(&reply);
    assert_int_equal(status_for("DELETE", D "guarded", header), 204);
    assert_int_equal(status_for("PUT", D "guarded", "If-None-Match: *"), 201);
    for (const char *const *met =
             LIST("If-Match: *", "If-None-Match: \"other\"", "If-Unmodified-Since: yesterday",
                  "If-Unmodified-Since: Fri, 31 Dec 9999 23:59:59 GMT");
         *met; met++)
        assert_int_equal(status_for("PUT", D "guarded", *met), 200);
}

typedef struct {
    pthread_t thread;
    Bytes body;
    const char *header;
    int status;
} Racer;

static void *race(void *argument) {
    Racer *racer = argument;
    void *connection = NULL;
    Reply reply = daemon_call(api->url, &connection,
                              &(Call){.method = "PUT",
                                      .path = D "raced",
                                      .headers = LIST(racer->header),
                                      .body = racer->body.data,
                                      .size = racer->body.size});
    racer->status = reply.status;
    reply_clear(&reply);
    daemon_disconnect(&connection);
    return NULL;
}

static void assert_one_winner(const char *header, uint32_t lines) {
    Racer racers[6];
    for (uint32_t i = 0; i < COUNT(racers); i++)
        racers[i] = (Racer){.body = fixture_sample("lanes", lines + i), .header = header};
    for (size_t i = 0; i < COUNT(racers); i++)
        assert_int_equal(pthread_create(&racers[i].thread, NULL, race, &racers[i]), 0);
    size_t refused = 0, winner = 0;
    for (size_t i = 0; i < COUNT(racers); i++) {
        pthread_join(racers[i].thread, NULL);
        bytes_clear(&racers[i].body);
        refused += racers[i].status == 412;
        winner = racers[i].status == 412 ? winner : i;
    }
    assert_int_equal(refused, COUNT(racers) - 1);
    assert_true(fetch_number("lines", D "raced") == (double)(lines + winner));
}

static void of_writes_on_one_condition_only_one_wins(void **state) {
    (void)state;
    char header[HEADER_SIZE];
    assert_one_winner("If-None-Match: *", 50);
    assert_one_winner(with_etag("If-Match: ", D "raced", header), 60);
}

static void a_range_of_a_file_is_no_upload(void **state) {
    (void)state;
    upload("guarded", OLD);
    assert_problem(ask("PUT", D "guarded", "Content-Range: bytes 4000-4022/4023"), 400,
                   "whole file");
    assert_problem(ask("POST", "/v1/render.png", "Content-Range: bytes 1-23/24"), 400,
                   "whole file");
    assert_unchanged();
}

static void reads_take_conditions_too(void **state) {
    (void)state;
    char header[HEADER_SIZE];
    for (const char *const *path = LIST(D "lanes", D "lanes/tiles/0/0/0.png", "/"); *path; path++) {
        assert_int_equal(status_for("GET", *path, "If-Match: \"other\""), 412);
        assert_int_equal(status_for("GET", *path, with_etag("If-Match: ", *path, header)), 200);
        assert_int_equal(status_for("GET", *path, with_etag("If-None-Match: ", *path, header)),
                         304);
    }
    assert_int_equal(status_for("GET", "/v1/datasets", "If-Match: \"other\""), 412);
    assert_int_equal(status_for("GET", "/v1/datasets", "If-Match: *"), 200);
    assert_int_equal(status_for("GET", "/v1/datasets", "If-None-Match: *"), 304);
}

int run_condition_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_write_whose_condition_fails_changes_nothing),
        cmocka_unit_test(a_write_whose_condition_holds_goes_ahead),
        cmocka_unit_test(of_writes_on_one_condition_only_one_wins),
        cmocka_unit_test(a_range_of_a_file_is_no_upload),
        cmocka_unit_test(reads_take_conditions_too),
    };
    return cmocka_run_group_tests_name("conditions", tests, NULL, NULL);
}
