/* A change of any label makes a new series in Prometheus, and starts an alert's `for` over. So the
 * score has only the labels that stay with a line, and what may change has metrics of its own. */
#include "server/routes/anomaly_metrics.h"

#include "server/base/array.h"
#include "server/base/label_text.h"
#include "server/http/prometheus.h"
#include "server/lists/oddity.h"
#include "server/lists/page.h"
#include "server/read/state/name_table.h"

#include <math.h>
#include <stdio.h>

enum {
    USUAL_LINES = 20,      /* each is four series in Prometheus */
    LABEL_NAME_BYTES = 100 /* of the part that comes from the attribute's name */
};

typedef struct {
    Page page;
    const char *dataset;   /* its name, which needs no escapes */
    NameTable label_names; /* one for each attribute */
    Bytes *text;
} Exposition;

/* In snake case, as Prometheus's linter wants it. The prefix keeps it from `job`, `instance`, the
 * reserved names and the other labels here. */
static bool add_label_name(NameTable *names, const char *attribute, Error *error) {
    char name[LABEL_NAME_BYTES + 16] = "line_";
    size_t size = strlen(name);
    for (const char *c = attribute; *c && size < LABEL_NAME_BYTES; c++) {
        bool continues_character = (*c & 0xC0) == 0x80;
        if (*c != lower_case(*c) && c > attribute && c[-1] >= 'a' && c[-1] <= 'z')
            name[size++] = '_';
        if (!continues_character)
            name[size++] = is_letter(*c) || is_digit(*c) ? lower_case(*c) : '_';
    }
    for (uint32_t number = 2; name_table_find(names, cell_of(name)) != NAME_ABSENT; number++)
        snprintf(name + size, sizeof name - size, "_%u", number);
    uint32_t index;
    return name_table_add(names, cell_of(name), &index, error);
}

static bool name_labels(Exposition *exposition, Error *error) {
    const Names *attributes = &exposition->page.ranked.dataset->content.attributes.names;
    for (uint32_t i = 0; i < attributes->count; i++)
        if (!add_label_name(&exposition->label_names, names_at(attributes, i), error))
            return false;
    return true;
}

static void start_sample(const Exposition *exposition, const char *metric) {
    bytes_format(exposition->text, "%s{dataset=\"%s\"", metric, exposition->dataset);
}

static void add_label(const Exposition *exposition, const char *name, const char *value) {
    bytes_format(exposition->text, ",%s", name);
    label_text_append(exposition->text, value, strlen(value));
}

static void start_line_sample(const Exposition *exposition, const char *metric, uint32_t line) {
    start_sample(exposition, metric);
    add_label(exposition, "id", names_at(&exposition->page.ranked.dataset->content.ids, line));
}

static void end_sample(const Exposition *exposition, double value) {
    bytes_format(exposition->text, "} %.15g\n", value);
}

static void write_gauge(const Exposition *exposition, const char *metric, const char *help,
                        double value) {
    prometheus_heading(exposition->text, metric, help);
    start_sample(exposition, metric);
    end_sample(exposition, value);
}

static void add_attributes(const Exposition *exposition, uint32_t line) {
    const Ranked *ranked = &exposition->page.ranked;
    const Grouping *grouping = &ranked->grouping;
    if (grouping->of_line)
        add_label(exposition, "group", names_at(&grouping->names, grouping->of_line[line]));
    for (uint32_t i = 0; i < exposition->label_names.names.count; i++) {
        Attribute attribute = attribute_kept(&ranked->dataset->content, i);
        char buffer[ATTRIBUTE_TEXT_SIZE];
        if (!isnan(attribute.values[line]))
            add_label(exposition, names_at(&exposition->label_names.names, i),
                      attribute_text(&attribute, attribute.values[line], buffer));
    }
}

static double describe_score(const Exposition *exposition, const Oddity *oddity) {
    add_attributes(exposition, oddity->line);
    return oddity_score(oddity->finding);
}

static double describe_reason(const Exposition *exposition, const Oddity *oddity) {
    const Clusters *clusters = exposition->page.ranked.clusters;
    add_label(exposition, "reason", oddity->reason);
    if (clusters)
        bytes_format(exposition->text, ",cluster=\"%d\"", clusters->of_line[oddity->line] + 1);
    return 1;
}

static double describe_start(const Exposition *exposition, const Oddity *oddity) {
    (void)exposition;
    return oddity->from;
}

static double describe_end(const Exposition *exposition, const Oddity *oddity) {
    (void)exposition;
    return oddity->to;
}

typedef struct {
    const char *name, *help;
    /* Adds the labels beside `dataset` and `id`, and gives the value. */
    double (*describe)(const Exposition *exposition, const Oddity *oddity);
    bool is_time;
} LineMetric;

static const LineMetric LINE_METRICS[] = {
    {"linelight_anomaly_score", "The anomaly score of each of the oddest lines.", describe_score,
     false},
    {"linelight_anomaly_info", "What is odd about the line.", describe_reason, false},
    {"linelight_anomaly_start_timestamp_seconds", "When the line's odd stretch starts.",
     describe_start, true},
    {"linelight_anomaly_end_timestamp_seconds", "When the line's odd stretch ends.", describe_end,
     true},
};

static void write_lines(const Exposition *exposition, const LineMetric *metric) {
    const Page *page = &exposition->page;
    prometheus_heading(exposition->text, metric->name, metric->help);
    for (uint32_t i = 0; i < page->count && !exposition->text->failed; i++) {
        Oddity oddity =
            oddity_of(&page->ranked.dataset->content, page->ranked.anomalies, page->lines[i]);
        if (metric->is_time && isnan(oddity.from))
            continue;
        start_line_sample(exposition, metric->name, oddity.line);
        end_sample(exposition, metric->describe(exposition, &oddity));
    }
}

static void write_all(const Exposition *exposition, const Summary *summary) {
    const Page *page = &exposition->page;
    TimeRange times = summary_time_range(summary);
    /* The odd stretch of a series is a range of x, even where its points have times as well. */
    bool has_dates = summary->kind == KIND_SERIES ? summary->x_is_time : times.kind == TIMES_UNIX;
    write_gauge(exposition, "linelight_anomaly_lines", "The lines that the filters leave.",
                page->total);
    write_gauge(exposition, "linelight_anomaly_flagged_lines",
                "Those of them whose score reaches the threshold.", page->flagged);
    write_gauge(exposition, "linelight_anomaly_threshold", "The score at which a line is flagged.",
                ANOMALY_THRESHOLD);
    if (times.kind == TIMES_UNIX)
        write_gauge(exposition, "linelight_last_point_timestamp_seconds",
                    "The time of the dataset's newest point, whatever the filters.", times.last);
    for (size_t i = 0; i < ARRAY_COUNT(LINE_METRICS); i++)
        if (has_dates || !LINE_METRICS[i].is_time)
            write_lines(exposition, &LINE_METRICS[i]);
}

bool route_write_anomaly_metrics(LinesQuery *query, Result *result, Error *error) {
    Exposition exposition = {.dataset = query->request->captures[0], .text = &result->body};
    if (!page_open(&exposition.page, query->dataset, &query->params, false, query->job, error))
        return false;
    bool ok = page_fill(&exposition.page, USUAL_LINES, error) && name_labels(&exposition, error);
    if (ok)
        write_all(&exposition, query->summary);
    name_table_clear(&exposition.label_names);
    page_close(&exposition.page);
    return ok;
}
