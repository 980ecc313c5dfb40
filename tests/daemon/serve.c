#include "tests/daemon/serve.h"

#include <string.h>

const char CROSS[] = "id,x,y\na,0,0\na,400,300\nb,0,300\nb,400,0\n";
const char FORK[] = "id,x,y\na,0,0\na,400,300\nb,0,0\nb,400,150\nc,0,0\nc,400,0\n";

int serve_setup(void **state) {
    *state = daemon_create();
    return 0;
}

int serve_teardown(void **state) {
    daemon_destroy(*state);
    return 0;
}

Reply serve_call(Daemon *daemon, const char *method, const char *path, const char *const *headers) {
    Call call = {.method = method, .path = path, .headers = headers};
    if (method[0] == 'P') {
        call.body = CROSS;
        call.size = strlen(CROSS);
    }
    return daemon_request(daemon, &call);
}

void expect_no_start(Daemon *daemon, const char *const *flags, const char *const *environment,
                     int code, const char *words) {
    daemon_write_file(daemon, "stderr.log", "");
    int found = daemon_try(daemon, flags, environment);
    Bytes log = daemon_log(daemon);
    assert_that(found == code && strstr(log.data, words), "expected %d and \"%s\", not %d: %s",
                code, words, found, log.data);
    bytes_clear(&log);
}

int main(void) {
    return run_setting_tests() | run_access_tests() | run_operating_tests() | run_protocol_tests();
}
