#include "server/commands/command.h"

#include "server/commands/interrupt.h"
#include "server/commands/output.h"
#include "server/params/parse.h"
#include "server/params/write.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_THREADS = 1024, FIRST_LONG_OPTION = 256, NOT_AN_OPTION = 1 };

static const struct {
    const char *name;
    char letter;
    const char *value, *help;
} OPTIONS[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"output", 'o', "PATH", "Where to write."},
    [OPTION_TYPE] = {"type", 0, "TYPE", "png, svg or pdf. Default: from the output's name."},
    [OPTION_DB] = {"db", 0, "PATH", "The database. Default: $LINELIGHT_DB, or linelight.db."},
    [OPTION_THREADS] = {"threads", 0, "N", "How many threads to use. Default: one for each core."},
    [OPTION_QUIET] = {"quiet", 'q', NULL, "Shows neither progress nor warnings."},
    [OPTION_HELP] = {"help", 'h', NULL, "Shows this help."},
};

static bool takes(const Command *command, OptionId id) {
    return id == OPTION_QUIET || id == OPTION_HELP || (command->options >> id & 1);
}

/* Messages quote files, whose control characters must not reach a terminal. */
static void print_line(const char *command, const char *message) {
    Error line;
    error_set(&line, ERROR_NONE, "%s", message);
    for (unsigned char *at = (unsigned char *)line.message; *at; at++) {
        if (at[0] == 0xc2 && at[1] < 0xa0)
            at[0] = at[1] = ' ';
        else if (*at < ' ' || *at == 0x7f)
            *at = ' ';
    }
    fprintf(stderr, "linelight%s%s: %s\n", command ? " " : "", command ? command : "",
            line.message);
}

void command_note(Invocation *run, const char *format, ...) {
    char message[2 * sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    progress_erase(&run->progress);
    if (!run->option[OPTION_QUIET])
        print_line(NULL, message);
}

int command_fail(const char *command, const Error *error) {
    print_line(command, error->message);
    if (error->kind != ERROR_PARAMETER)
        return EXIT_FAILURE;
    fprintf(stderr, "See \"linelight %s%s--help\".\n", command ? command : "", command ? " " : "");
    return EXIT_USAGE;
}

bool command_print(Bytes *text, Error *error) {
    bool done = text->failed ? error_memory(error) : output_save("-", text, error);
    bytes_clear(text);
    return done;
}

static bool print_help(const Command *command, Error *error) {
    Bytes help = {0};
    bytes_format(&help, "Usage: linelight %s %s\n\n%s.\n\n%s\nOptions:\n", command->name,
                 command->usage, command->summary, command->details);
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        if (!takes(command, id))
            continue;
        char flags[32];
        snprintf(flags, sizeof flags, "--%s %s", OPTIONS[id].name,
                 OPTIONS[id].value ? OPTIONS[id].value : "");
        if (OPTIONS[id].letter)
            bytes_format(&help, "  -%c, %-15s%s\n", OPTIONS[id].letter, flags, OPTIONS[id].help);
        else
            bytes_format(&help, "      %-15s%s\n", flags, OPTIONS[id].help);
    }
    if (command->groups) {
        bytes_text(&help, "\nParameters, written name=value:\n");
        params_write_help(command->groups, &help);
    }
    return command_print(&help, error);
}

static OptionId option_of(int code) {
    OptionId id = 0;
    while (id < OPTION_COUNT && code != FIRST_LONG_OPTION + (int)id && code != OPTIONS[id].letter)
        id++;
    return id;
}

/* Takes the options out, and leaves the other `*count` words at the start of argv. */
static bool read_options(const Command *command, Invocation *run, int *count, char **argv,
                         Error *error) {
    struct option table[OPTION_COUNT + 1] = {0}, *row = table;
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (takes(command, id))
            *row++ = (struct option){OPTIONS[id].name, OPTIONS[id].value != NULL, NULL,
                                     FIRST_LONG_OPTION + (int)id};
    const char *letters = takes(command, OPTION_OUTPUT) ? "-:qho:" : "-:qh";
    int argc = *count, code, word = 1;
    *count = optind = 0;
    for (; (code = getopt_long(argc, argv, letters, table, NULL)) != -1; word = optind) {
        OptionId id = option_of(code);
        if (code == NOT_AN_OPTION)
            argv[(*count)++] = optarg;
        else if (code == '?')
            return error_set(error, ERROR_PARAMETER, "There is no option %.80s.", argv[word]);
        else if (code == ':' || (OPTIONS[id].value && !*optarg))
            return error_set(error, ERROR_PARAMETER, "%.80s needs a value.", argv[word]);
        else if (run->option[id] && OPTIONS[id].value)
            return error_set(error, ERROR_PARAMETER, "--%s is given twice.", OPTIONS[id].name);
        else
            run->option[id] = OPTIONS[id].value ? optarg : "";
    }
    while (optind < argc)
        argv[(*count)++] = argv[optind++];
    return true;
}

/* The first word with no `=`. A file's name may have one too, if it comes first. */
static int find_operand(const Command *command, int count, char *const *words) {
    for (int i = 0; i < count; i++)
        if (!command->groups || !strchr(words[i], '='))
            return i;
    return count > 0 && (access(words[0], F_OK) == 0 || words[0][strcspn(words[0], "/=")] == '/')
               ? 0
               : -1;
}

static bool read_words(const Command *command, Invocation *run, int count, char **words,
                       Error *error) {
    int index = find_operand(command, count, words);
    if (index < 0)
        return error_set(error, ERROR_PARAMETER, "Name %s.", command->operand);
    run->operand = words[index];
    memmove(words + index, words + index + 1, (size_t)(--count - index) * sizeof *words);
    if (count > 0 && !command->groups)
        return error_set(error, ERROR_PARAMETER, "\"%.80s\" is one word too many.", words[0]);
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if ((command->required >> id & 1) && !run->option[id])
            return error_set(error, ERROR_PARAMETER, "-%c %s is missing.", OPTIONS[id].letter,
                             OPTIONS[id].value);
    return params_from_arguments(&run->params, command->groups, count, words, error);
}

static bool start_pool(Invocation *run, Error *error) {
    const char *text = run->option[OPTION_THREADS];
    char *end = NULL;
    long threads = text ? strtol(text, &end, 10) : 0;
    if (text && (*end || threads < 1 || threads > MAX_THREADS))
        return error_set(error, ERROR_PARAMETER,
                         "--threads must be a whole number from 1 to %d, not \"%.80s\".",
                         MAX_THREADS, text);
    run->job.pool = pool_create((int)threads, error);
    return run->job.pool != NULL;
}

static bool is_cancelled(void *context) {
    (void)context;
    return interrupt_pending();
}

static bool execute(const Command *command, Invocation *run, Error *error) {
    progress_init(&run->progress, !run->option[OPTION_QUIET]);
    run->job =
        (Job){.cancelled = is_cancelled, .progress = progress_show, .context = &run->progress};
    if (takes(command, OPTION_THREADS) && !start_pool(run, error))
        return false;
    interrupt_catch();
    bool done = command->run(run, error);
    progress_erase(&run->progress);
    pool_destroy(run->job.pool);
    interrupt_release();
    return done;
}

int command_main(const Command *command, int argc, char **argv) {
    Invocation run = {0};
    Error error;
    bool done = read_options(command, &run, &argc, argv, &error);
    if (done && run.option[OPTION_HELP])
        done = print_help(command, &error);
    else if (done)
        done = read_words(command, &run, argc, argv, &error) && execute(command, &run, &error);
    return done ? EXIT_SUCCESS : command_fail(command->name, &error);
}
