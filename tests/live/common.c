#include "tests/live/common.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool live_is_long_run(void) {
    return getenv("LINELIGHT_LONG_TESTS") != NULL;
}

Reply send_to(Daemon *daemon, const char *method, const char *path, const char *body) {
    char whole[512];
    snprintf(whole, sizeof whole, D "%s", path);
    return daemon_request(daemon,
                          &(Call){method, whole, .body = body, .size = body ? strlen(body) : 0});
}

json_t *change_json(const char *method, const char *path, const char *body, int status) {
    Reply reply = send_to(api, method, path, body);
    assert_that(reply.status == status, "%s %s: %d, not %d: %.600s\n%.300s", method, path,
                reply.status, status, reply.body.data, body);
    json_t *json = reply.body.size ? reply_json(&reply) : NULL;
    reply_clear(&reply);
    return json;
}

void change(const char *method, const char *path, const char *body, int status) {
    json_decref(change_json(method, path, body, status));
}

void assert_same_answer(const char *live, const char *upload, const char *route) {
    Reply first = fetch(D "%s/%sfresh=true", live, route), second = fetch(D "%s/%s", upload, route);
    assert_string_equal(reply_header(&first, "Linelight-Ranked-Version"),
                        reply_header(&first, "Linelight-Version"));
    assert_that(first.body.size == second.body.size &&
                    memcmp(first.body.data, second.body.data, first.body.size) == 0,
                "%s/%s:\n%.900s\nand not\n%.900s", live, route, first.body.data, second.body.data);
    reply_clear(&first);
    reply_clear(&second);
}

void assert_same_dataset(const char *live, const char *upload) {
    json_t *first = fetch_json(D "%s", live), *second = fetch_json(D "%s", upload);
    for (const char *const *name =
             LIST("kind", "lines", "points", "bounds", "view", "grid", "radius", "x_type",
                  "y_scale", "time_range", "time_type", "attributes");
         *name; name++)
        assert_that(json_equal(member_at(first, *name), member_at(second, *name)),
                    "%s has the %s %s, not %s", live, *name,
                    json_dumps(member_at(first, *name), JSON_ENCODE_ANY),
                    json_dumps(member_at(second, *name), JSON_ENCODE_ANY));
    json_decref(first);
    json_decref(second);
    assert_same_answer(live, upload, "ranking.csv?");
    assert_same_answer(live, upload, "render.png?width=96&");
}
