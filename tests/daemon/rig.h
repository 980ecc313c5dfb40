/* The HTTP server in this process, with routes whose work lasts exactly as long as a test wants.
 *
 *     GET /echo/{a}/{b}.png    its captures and query, one to a line
 *     GET /tagged              an answer with the ETag "abc"; ?immutable
 *     GET /fail/{kind}         that ErrorKind
 *     GET /work/{queue}/{mb}   waits on a worker for rig_open_gate; ?now does not wait;
 *                              ?size=N answers with N bytes; ?again moves to QUEUE_LARGE first
 *     GET /need/{set}/{key}/{mb}  needs two prerequisites: `set`, and one under `key` that takes
 *                              `mb` and waits for the gate; ?now does not wait; ?fail then fails;
 *                              ?inner=MB has it need a third in turn
 *     PUT /sum                 "SIZE HASH" of the body; ?wait waits for the gate first;
 *                              ?fail refuses it after its first bytes; ?grow=MB reserves that first
 */
#ifndef TESTS_DAEMON_RIG_H
#define TESTS_DAEMON_RIG_H

#include "server/cache/cache.h"
#include "server/http/server.h"
#include "tests/daemon/raw.h"

#include <stdatomic.h>

typedef struct {
    HttpOptions options;
    HttpServer *server;
    Daemon *client; /* only its address and its connection are used */
    int port;
    Cache *cache; /* of prerequisites */
    size_t cache_bytes;
    atomic_bool gate_is_open;
    atomic_int started, cancelled; /* of /work, /sum and the making of a `key` */
    atomic_int whole_bodies, broken_bodies;
    atomic_int owed; /* releases of answers that are still to come */
} Rig;

/* cmocka's setup and teardown. A test changes `options` or `cache_bytes`, then calls rig_start. */
int rig_setup(void **state);
int rig_teardown(void **state);
#define RIG_TEST(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

Rig *rig_start(void **state);
void rig_open_gate(Rig *rig);

/* Waits until a counter of the rig has this value. */
void rig_await(const atomic_int *counter, int value);

/* What PUT /sum answers for these bytes, valid until the next call. */
const char *rig_sum(const void *data, size_t size);

int run_target_tests(void);
int run_form_tests(void);
int run_wire_tests(void);
int run_body_tests(void);
int run_queue_tests(void);
int run_shared_job_tests(void);
int run_fault_tests(void);

#endif
