/* The commands that run once and exit, and what they share: options, help, errors and exit codes.
 */
#ifndef SERVER_COMMANDS_COMMAND_H
#define SERVER_COMMANDS_COMMAND_H

#include "server/base/bytes.h"
#include "server/commands/progress.h"
#include "server/params/params.h"

enum { EXIT_USAGE = 2 };

typedef enum {
    OPTION_OUTPUT,
    OPTION_TYPE,
    OPTION_DB,
    OPTION_THREADS,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_COUNT
} OptionId;

/* One run of a command. */
typedef struct {
    const char *operand;
    const char *option[OPTION_COUNT]; /* as written, "" for a switch, or NULL */
    Params params;
    Progress progress;
    Job job; /* shows its progress, and is cancelled by a signal */
} Invocation;

typedef struct {
    const char *name;
    const char *usage;   /* what follows the name */
    const char *summary; /* one line */
    const char *details; /* paragraphs within 80 columns */
    const char *operand; /* completes "Name ...", for a command that lacks it */
    unsigned options;    /* a bit for each OptionId that it takes; all take --quiet and --help */
    unsigned required;
    ParamGroups groups;
    bool (*run)(Invocation *run, Error *error);
} Command;

/* Runs it, and returns the exit code. argv[0] is its name. After SIGINT, SIGTERM or SIGHUP it
 * cleans up and dies of that signal. */
int command_main(const Command *command, int argc, char **argv);

/* Prints a failure of the program, or of `command` if that is not NULL, and returns its exit code.
 */
int command_fail(const char *command, const Error *error);

/* Writes text to standard output and clears it. False if it had failed, or cannot be written. */
bool command_print(Bytes *text, Error *error);

/* A line on standard error, unless the run is quiet. Control characters are left out. */
void command_note(Invocation *run, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
