#include "config.h"

#include "server/commands/commands.h"
#include "server/commands/serve.h"
#include "server/figure/painter_process.h"
#include "server/params/write.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const Command *const COMMANDS[] = {
    &COMMAND_RENDER,   &COMMAND_RANK,   &COMMAND_ANOMALIES, &COMMAND_EXPORT,
    &COMMAND_EVALUATE, &COMMAND_SAMPLE, &COMMAND_BACKUP,
};
enum { COMMAND_COUNT = sizeof COMMANDS / sizeof(const Command *) };

static void write_overview(Bytes *text) {
    bytes_text(text, "Usage: linelight COMMAND [arguments]\n\n"
                     "Draws illuminated density plots of trajectories and time series.\n\n"
                     "Commands:\n"
                     "  serve     Runs the daemon\n");
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        bytes_format(text, "  %-9s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    bytes_text(
        text,
        "\n\"linelight COMMAND --help\" tells more, \"linelight help parameters\" lists every\n"
        "parameter, and \"linelight --version\" gives the version.\n");
}

static void write_parameters(Bytes *text) {
    ParamGroups groups = 0;
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        groups |= COMMANDS[i]->groups;
    params_write_help(groups, text);
}

static void write_version(Bytes *text) {
    bytes_text(text, PACKAGE_STRING "\n");
}

static int print(void (*write)(Bytes *)) {
    Bytes text = {0};
    Error error;
    write(&text);
    return command_print(&text, &error) ? EXIT_SUCCESS : command_fail(NULL, &error);
}

static int dispatch(int argc, char **argv) {
    if (strcmp(argv[0], "serve") == 0)
        return command_serve(argc, argv);
    if (argc == 1 && strcmp(argv[0], PAINTER_COMMAND) == 0)
        return painter_process_main();
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (strcmp(argv[0], COMMANDS[i]->name) == 0)
            return command_main(COMMANDS[i], argc, argv);
    Error error;
    error_set(&error, ERROR_PARAMETER, "There is no %s \"%.80s\".",
              argv[0][0] == '-' ? "option" : "command", argv[0]);
    return command_fail(NULL, &error);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        Bytes text = {0};
        write_overview(&text);
        fputs(text.failed ? "Usage: linelight COMMAND [arguments]\n" : text.data, stderr);
        bytes_clear(&text);
        return EXIT_USAGE;
    }
    const char *word = argv[1];
    if (strcmp(word, "--version") == 0 || strcmp(word, "-V") == 0)
        return print(write_version);
    if (strcmp(word, "help") != 0 && strcmp(word, "--help") != 0 && strcmp(word, "-h") != 0)
        return dispatch(argc - 1, argv + 1);
    if (argc == 2)
        return print(write_overview);
    if (strcmp(argv[2], "parameters") == 0)
        return print(write_parameters);
    return dispatch(2, (char *[]){argv[2], "--help", NULL});
}
