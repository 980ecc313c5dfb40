#include "server/commands/input.h"

#include "server/commands/interrupt.h"
#include "server/model/summary_report.h"
#include "server/params/rules.h"
#include "server/read/read.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Invocation *run;
    int descriptor;
    off_t done, size; /* the size is 0 for a pipe */
} Input;

static bool is_standard_input(const Invocation *run) {
    return strcmp(run->operand, "-") == 0;
}

const char *input_name(const Invocation *run) {
    const char *slash = strrchr(run->operand, '/');
    return is_standard_input(run) ? "standard input" : slash ? slash + 1 : run->operand;
}

static bool fail(const Invocation *run, Error *error) {
    return error_set(error, ERROR_STORAGE, "Cannot read %.400s: %s.",
                     is_standard_input(run) ? input_name(run) : run->operand, strerror(errno));
}

static ssize_t read_more(void *context, void *buffer, size_t size, Error *error) {
    Input *input = context;
    ssize_t count;
    do {
        if (!interrupt_check(error))
            return -1;
        count = read(input->descriptor, buffer, size);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        fail(input->run, error);
        return -1;
    }
    input->done += count;
    progress_show(&input->run->progress, "read",
                  input->size ? (double)input->done / (double)input->size : -1);
    return count;
}

static bool read_file(Invocation *run, Content *content, Error *error) {
    Input input = {.run = run};
    input.descriptor = is_standard_input(run) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                              : open(run->operand, O_RDONLY | O_CLOEXEC);
    if (input.descriptor < 0)
        return fail(run, error);
    struct stat status;
    if (fstat(input.descriptor, &status) == 0 && S_ISREG(status.st_mode))
        input.size = status.st_size;
    /* Only this side knows how much is left to read, so the reader's own stages stay off the bar.
     */
    Job job = run->job;
    job.progress = NULL;
    bool done =
        read_content(&(Source){read_more, &input}, &run->params.upload, content, &job, error);
    close(input.descriptor);
    return done;
}

static bool note_report(Invocation *run, const Summary *summary, Error *error) {
    json_t *report = summary_report(summary), *value;
    if (!report)
        return error_memory(error);
    const char *reason;
    json_object_foreach(json_object_get(report, "skipped"), reason, value) {
        if (json_integer_value(value) > 0)
            command_note(run, "Skipped %lld (%s).", (long long)json_integer_value(value), reason);
    }
    json_t *warnings = json_object_get(report, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        command_note(run, "%s", json_string_value(json_array_get(warnings, i)));
    json_decref(report);
    return true;
}

const Dataset *input_load(Invocation *run, Error *error) {
    Content content = {0};
    if (!read_file(run, &content, error))
        return NULL;
    if (note_report(run, &content.summary, error) &&
        params_bind(&run->params, &content.summary, error))
        return dataset_create(&content, &run->job, error);
    content_clear(&content);
    return NULL;
}
