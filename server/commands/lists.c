/* The commands that list lines: rank and anomalies. */
#include "server/commands/commands.h"
#include "server/commands/input.h"
#include "server/commands/output.h"
#include "server/lists/csv.h"
#include "server/params/rules.h"

typedef bool (*ListWriter)(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                           Error *error);

static bool write_list(Invocation *run, ListWriter write, Error *error) {
    const char *path = run->option[OPTION_OUTPUT] ? run->option[OPTION_OUTPUT] : "-";
    const Dataset *dataset =
        output_check(path, run->operand, error) ? input_load(run, error) : NULL;
    if (!dataset)
        return false;
    Bytes csv = {0};
    bool done = write(dataset, &run->params, &csv, &run->job, error);
    dataset_release(dataset);
    progress_erase(&run->progress);
    done = done && output_save(path, &csv, error);
    bytes_clear(&csv);
    return done;
}

static bool rank(Invocation *run, Error *error) {
    return write_list(run, csv_write_ranking, error);
}

static bool list_anomalies(Invocation *run, Error *error) {
    return params_use_anomaly_score(&run->params, error) &&
           write_list(run, csv_write_anomalies, error);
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

const Command COMMAND_ANOMALIES = {
    .name = "anomalies",
    .usage = "FILE [-o OUT] [name=value ...]",
    .summary = "Lists the odd lines, and says why and where, as CSV",
    .details = "The oddest come first. Without -o it writes to standard output.\n"
               "\n"
               "  linelight anomalies cpu.csv limit=20\n",
    .operand = INPUT_OPERAND,
    .options = 1 << OPTION_OUTPUT | 1 << OPTION_THREADS,
    .groups = PARAMS_UPLOAD | PARAMS_LIST,
    .run = list_anomalies,
};
