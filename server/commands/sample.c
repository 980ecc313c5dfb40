#include "server/sample/sample.h"
#include "server/commands/commands.h"
#include "server/commands/output.h"
#include "server/params/bind_filter.h"

#include <unistd.h>

static bool copy(Invocation *run, const Source *source, Output *output, Error *error) {
    /* A bar would garble rows that go to the same terminal, be it through a pager. */
    run->progress.enabled &= *output->temporary || lseek(output->descriptor, 0, SEEK_CUR) >= 0;
    char buffer[1 << 16];
    ssize_t size;
    while ((size = source->read(source->context, buffer, sizeof buffer, error)) > 0) {
        if (!output_write(output, buffer, (size_t)size, error))
            return false;
        progress_show(&run->progress, "write", -1);
    }
    return size == 0;
}

static bool read_range(Params *params, SampleRange *range, Error *error) {
    *range = (SampleRange){.has_from = params->given[PARAM_SAMPLE_FROM] != NULL,
                           .has_to = params->given[PARAM_SAMPLE_TO] != NULL};
    return (!range->has_from || params_read_time(params, PARAM_SAMPLE_FROM, &range->from, error)) &&
           (!range->has_to || params_read_time(params, PARAM_SAMPLE_TO, &range->to, error));
}

static bool sample(Invocation *run, Error *error) {
    const Params *params = &run->params;
    SampleOptions options = {run->operand, (uint32_t)params->sample_lines,
                             (uint32_t)params->sample_points, (uint64_t)params->sample_seed};
    SampleRange range;
    Source source;
    if (!read_range(&run->params, &range, error) ||
        !sample_open_range(&options, range, &source, error))
        return false;
    Output output;
    bool done =
        output_open(&output, run->option[OPTION_OUTPUT] ? run->option[OPTION_OUTPUT] : "-", error);
    if (done && !copy(run, &source, &output, error)) {
        output_abandon(&output);
        done = false;
    }
    sample_close(&source);
    return done && output_finish(&output, error);
}

const Command COMMAND_SAMPLE = {
    .name = "sample",
    .usage = "lanes|seasons|fleet [-o OUT] [name=value ...]",
    .summary = "Writes a synthetic dataset, as CSV",
    .details = "lanes is shipping lanes with a few strays, and seasons is seasonal series with a\n"
               "few odd ones. fleet is the load of hosts every two seconds, with a fault now\n"
               "and then, for any range of time. Without -o it writes to standard output.\n"
               "\n"
               "  linelight sample lanes lines=2000 | linelight render - -o lanes.png\n"
               "  linelight sample fleet from=now-1h to=now | linelight anomalies - limit=5\n",
    .operand = "a sample: lanes, seasons or fleet",
    .options = 1 << OPTION_OUTPUT,
    .groups = PARAMS_SAMPLE,
    .run = sample,
};
