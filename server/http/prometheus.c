#include "server/http/prometheus.h"

#include <inttypes.h>
#include <string.h>

void prometheus_heading(Bytes *text, const char *name, const char *help) {
    const char *suffix = strrchr(name, '_');
    bytes_format(text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
                 suffix && strcmp(suffix, "_total") == 0 ? "counter" : "gauge");
}

void prometheus_sample(Bytes *text, const char *name, const char *label, const char *label_value,
                       uint64_t value) {
    bytes_format(text, "%s{%s=\"%s\"} %" PRIu64 "\n", name, label, label_value, value);
}

void prometheus_metric(Bytes *text, const char *name, const char *help, uint64_t value) {
    prometheus_heading(text, name, help);
    bytes_format(text, "%s %" PRIu64 "\n", name, value);
}
