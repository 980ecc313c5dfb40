#include "server/commands/commands.h"
#include "server/commands/input.h"
#include "server/commands/output.h"
#include "server/picture/ranked.h"
#include "server/picture/ranked_csv.h"

static bool rank(Invocation *run, Error *error) {
    const char *path = run->option[OPTION_OUTPUT] ? run->option[OPTION_OUTPUT] : "-";
    const Dataset *dataset =
        output_check(path, run->operand, error) ? input_load(run, error) : NULL;
    if (!dataset)
        return false;
    Bytes csv = {0};
    bool done = ranked_write_csv(dataset, &run->params, &csv, &run->job, error);
    dataset_release(dataset);
    progress_erase(&run->progress);
    done = done && output_save(path, &csv, error);
    bytes_clear(&csv);
    return done;
}

const Command COMMAND_RANK = {
    .name = "rank",
    .usage = "FILE [-o OUT] [name=value ...]",
    .summary = "Ranks the lines by outlierness, as CSV",
    .details = "The strongest outliers come first. Without -o it writes to standard output.\n"
               "\n"
               "  linelight rank tracks.csv limit=20\n",
    .operand = INPUT_OPERAND,
    .options = 1 << OPTION_OUTPUT | 1 << OPTION_THREADS,
    .groups = PARAMS_UPLOAD | PARAMS_RANKED_LIST,
    .run = rank,
};
