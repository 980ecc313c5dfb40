/* Fails each of the server's own allocations in turn. The client here allocates nothing. */
#include "tests/daemon/rig.h"
#include "tests/support/allocations.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static void await_live(long blocks) {
    for (int tries = 0; allocations_live != blocks; usleep(1000))
        assert_that(tries++ < 60000, "%ld blocks leaked", allocations_live - blocks);
}

static void each_allocation_of_starting_fails(void **state) {
    Rig *rig = *state;
    rig->options.log_requests = true;
    long live = allocations_live, turn = 0;
    for (bool started = false; !started;) {
        Error error;
        allocations_countdown = ++turn;
        HttpServer *server = http_open(&rig->options, &error);
        started = server && http_start(server, &error);
        assert_int_equal(started, atomic_exchange(&allocations_countdown, 0) > 0);
        assert_true(started || error.kind == ERROR_MEMORY);
        http_stop(server);
        assert_int_equal(allocations_live, live);
    }
    assert_true(turn > 4);
}

/* The long query outgrows the request's arena, so that this takes from the heap too. */
static void each_allocation_of_a_request_fails(void **state) {
    Rig *rig = rig_start(state);
    static const char *const cases[][3] = {
        {"GET /echo/a/b.png?c=", "\r\n", "HTTP/1.1 200"},
        {"GET /metrics?_=", "\r\n", "linelight_connections"},
        {"GET /tagged?_=", "\r\n", "ETag: \"abc\""},
        {"GET /work/0/1?now&_=", "\r\n", "HTTP/1.1 200"},
        {"GET /fail/1?_=", "\r\n", "failed"},
        {"PUT /sum?_=",
         "Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 62\r\n\r\n"
         "--b\r\nContent-Disposition: form-data; name=file\r\n\r\nabcde\r\n--b--",
         "HTTP/1.1 200"},
        {"PUT /nowhere?_=", "Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n", "No route"},
    };
    long live = allocations_live;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (long turn = 1, left = 0; left <= 0; turn++) {
            char answer[1 << 15] = "";
            allocations_countdown = turn;
            int client = raw_open(
                rig->port, "%s%07000d HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n%s",
                cases[i][0], 0, cases[i][1]);
            recv(client, answer, sizeof answer - 1, MSG_WAITALL);
            close(client);
            await_live(live);
            left = atomic_exchange(&allocations_countdown, 0);
            assert_that(strstr(answer, cases[i][2]) || (left <= 0 && strstr(answer, " 503 ") &&
                                                        strstr(answer, "Out of memory")),
                        "%s with allocation %ld failing: %.300s", cases[i][0], turn, answer);
        }
    }
}

int run_fault_tests(void) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(each_allocation_of_starting_fails),
        RIG_TEST(each_allocation_of_a_request_fails),
    };
    return cmocka_run_group_tests_name("faults", tests, NULL, NULL);
}
