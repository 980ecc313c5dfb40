/* Fails each allocation of a command in turn. Those inside libraries are not among them. */
#include "server/commands/command.h"
#include "server/commands/commands.h"
#include "server/figure/legend.h"
#include "tests/commands/suites.h"
#include "tests/support/allocations.h"
#include "tests/support/daemon.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The daemon never runs: it lends its temporary folder. */
static int enter_folder(void **state) {
    Daemon *folder = *state = daemon_create();
    daemon_write_file(folder, "in.csv",
                      "id,x,a name of many bytes,kind\na,0,0,p\na,1,1,p\nb,0,1,q\nb,1,0,q\n");
    json_set_alloc_funcs(malloc, free);
    return chdir(folder->folder);
}

static int leave_folder(void **state) {
    daemon_destroy(*state);
    return chdir("/");
}

/* Its standard error goes to the file "log". */
static int run(const Command *command, const char *const *words, long turn, bool *struck) {
    char *argv[16] = {0};
    int argc = 0, saved = dup(STDERR_FILENO), log = open("log", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    for (; words[argc]; argc++)
        argv[argc] = (char *)words[argc];
    assert_true(dup2(log, STDERR_FILENO) >= 0);
    allocations_countdown = turn;
    int status = command_main(command, argc, argv);
    *struck = atomic_exchange(&allocations_countdown, 0) <= 0;
    assert_true(dup2(saved, STDERR_FILENO) >= 0 && close(saved) == 0 && close(log) == 0);
    return status;
}

static bool exists(const char *pattern) {
    glob_t found;
    bool any = glob(pattern, 0, NULL, &found) == 0;
    globfree(&found);
    return any;
}

/* `output` is the last file that the command writes. Every `stride`th allocation is tried, or
 * each under LINELIGHT_LONG_TESTS. */
static void sweep(const Command *command, const char *const *words, const char *output,
                  int stride) {
    bool struck;
    assert_int_equal(run(command, words, LONG_MAX, &struck), 0);
    Bytes expected = support_read_file(output);
    long turn = 1;
    for (struck = true; struck; turn += getenv("LINELIGHT_LONG_TESTS") ? 1 : stride) {
        unlink(output);
        long before = allocations_live;
        int status = run(command, words, turn, &struck);
        assert_that(allocations_live == before, "allocation %ld: %ld blocks leak", turn,
                    allocations_live - before);
        Bytes result = support_read_file(status ? "log" : output);
        if (status)
            assert_that(struck && status == 1 && strstr(result.data, "memory") && !exists(output),
                        "allocation %ld: exit code %d, %s", turn, status, result.data);
        else
            assert_that(result.size == expected.size &&
                            memcmp(result.data, expected.data, result.size) == 0,
                        "allocation %ld: other bytes, and no error", turn);
        assert_false(exists(".linelight-*") || exists("*/.linelight-*") || exists("*.partial"));
        bytes_clear(&result);
    }
    assert_true(turn > 10);
    bytes_clear(&expected);
}

#define INPUT "in.csv", "y=3", "grid=16x16", "--threads=1", "-o"

static void render_reports_each_failed_allocation(void **state) {
    (void)state;
    sweep(&COMMAND_RENDER, LIST("render", INPUT, "a.png"), "a.png", 1);
    sweep(&COMMAND_RENDER, LIST("render", INPUT, "a.png", "figure=true", "title=T"), "a.png", 1);
    sweep(&COMMAND_RENDER, LIST("render", INPUT, "a.svg", "group=kind", "clusters=group"), "a.svg",
          1);
    sweep(&COMMAND_RENDER, LIST("render", INPUT, "a.pdf"), "a.pdf", 3);
}

static void the_other_commands_report_failed_allocations(void **state) {
    (void)state;
    sweep(&COMMAND_RANK, LIST("rank", INPUT, "a.csv"), "a.csv", 1);
    sweep(&COMMAND_EXPORT, LIST("export", INPUT, "a.mbtiles", "zooms=0", "mu=1", "colors=256"),
          "a.mbtiles", 1);
    sweep(&COMMAND_EVALUATE, LIST("evaluate", INPUT, "out"), "out/distortion.pdf", 37);
}

static bool make_legend(const Drawing *drawing, bool as_png, Error *error) {
    Bytes png = {0};
    json_t *json = as_png ? NULL : legend_json(drawing, NULL, &(Job){0}, error);
    bool done = as_png ? legend_png(drawing, NULL, &png, &(Job){0}, error) : json != NULL;
    json_decref(json);
    bytes_clear(&png);
    return done;
}

static void legends_report_each_failed_allocation(void **state) {
    (void)state;
    Style style;
    render_default_style(&style);
    style.scale = (Scale){SCALE_LOG, 1, 50};
    Drawing drawing = {.style = &style, .clusters = &(Clusters){.count = 2}};
    for (int as_png = 0; as_png < 2; as_png++)
        for (long turn = 1, struck = true; struck; turn++) {
            Error error = {0};
            long before = allocations_live;
            allocations_countdown = turn;
            bool done = make_legend(&drawing, as_png, &error);
            struck = atomic_exchange(&allocations_countdown, 0) <= 0;
            assert_that(struck ? !done && error.kind == ERROR_MEMORY : done && turn > 1,
                        "allocation %ld: \"%s\"", turn, error.message);
            assert_that(allocations_live == before, "allocation %ld of %s: %ld blocks leak", turn,
                        as_png ? "PNG" : "JSON", allocations_live - before);
        }
}

int run_fault_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(render_reports_each_failed_allocation),
        cmocka_unit_test(the_other_commands_report_failed_allocations),
        cmocka_unit_test(legends_report_each_failed_allocation),
    };
    return cmocka_run_group_tests_name("faults", tests, enter_folder, leave_folder);
}
