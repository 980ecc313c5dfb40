#include "server/store/backup.h"
#include "server/commands/commands.h"
#include "server/store/store.h"

#include <stdlib.h>
#include <string.h>

static bool backup(Invocation *run, Error *error) {
    const char *database = run->option[OPTION_DB] ? run->option[OPTION_DB] : getenv("LINELIGHT_DB");
    if (strcmp(run->operand, "-") == 0)
        return error_set(error, ERROR_PARAMETER,
                         "A backup cannot go to standard output. Name a file.");
    return store_backup(database && *database ? database : "linelight.db", run->operand, &run->job,
                        error);
}

const Command COMMAND_BACKUP = {
    .name = "backup",
    .usage = "[--db DB] OUT",
    .summary = "Copies the database, also while a daemon runs",
    .details = "The copy holds one moment of the database. It may replace an earlier backup, but\n"
               "no other file.\n"
               "\n"
               "  linelight backup --db linelight.db nightly.db\n",
    .operand = "the file to write",
    .options = 1 << OPTION_DB,
    .run = backup,
};
