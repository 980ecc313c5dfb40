#include "server/model/summary_report.h"

#include <errno.h>

json_t *summary_report(const Summary *summary) {
    /* When an allocation fails within a token, jansson 2.14 drops a character and goes on. */
    errno = 0;
    json_t *report = json_loads(summary->report, JSON_ALLOW_NUL, NULL);
    if (errno != ENOMEM)
        return report;
    json_decref(report);
    return NULL;
}
