#include "server/read/base/report.h"

#include "engine/base/error.h"

#include <stdarg.h>

enum { MOST_WARNINGS = 32 };

static const char *const REASON_NAMES[SKIP_REASONS] = {
    [SKIP_MISSING_VALUE] = "missing_value",
    [SKIP_MISSING_TIME] = "missing_time",
    [SKIP_MISSING_ID] = "missing_id",
    [SKIP_OFF_GLOBE] = "off_globe",
    [SKIP_NOT_POSITIVE] = "not_positive",
    [SKIP_EMPTY_LINE] = "empty_line",
    [SKIP_NOT_A_LINE] = "not_a_line",
    [SKIP_TITLE_ROW] = "title_row",
    [SKIP_UNIT_ROW] = "unit_row",
    [SKIP_COMMENT_ROW] = "comment_row",
    [SKIP_REPEATED_HEADER] = "repeated_header",
    [SKIP_TOTAL_ROW] = "total_row",
};

/* Takes `value`, and makes the object on first use. */
static void put(Report *report, json_t **object, const char *name, json_t *value) {
    if (!*object)
        *object = json_object();
    report->failed |= json_object_set_new(*object, name, value) != 0;
}

/* An Error's message is bounded and valid UTF-8, which is what JSON needs of a user's text. */
static json_t *clean_string(Cell text) {
    Error clean;
    error_set(&clean, ERROR_NONE, "%.*s", (int)text.size, text.text);
    return json_string(clean.message);
}

void report_choice(Report *report, const char *name, const char *value) {
    put(report, &report->choices, name, clean_string(cell_of(value)));
}

void report_flag(Report *report, const char *name, bool value) {
    put(report, &report->choices, name, json_boolean(value));
}

void report_column(Report *report, const char *role, Cell name) {
    put(report, &report->columns, role, clean_string(name));
}

void report_column_number(Report *report, const char *role, int number) {
    put(report, &report->columns, role, json_integer(number));
}

void report_options(Report *report, const ReadOptions *options) {
    for (const ReadOption *option = READ_OPTIONS; option < READ_OPTIONS + READ_OPTION_COUNT;
         option++) {
        const char *text = *read_option_in(options, option);
        /* Only a command line can give bytes that are not UTF-8. */
        json_t *value = text ? json_string(text) : NULL;
        if (text)
            put(report, &report->options, option->name,
                value ? value : clean_string(cell_of(text)));
    }
}

void report_attribute(Report *report, json_t *description) {
    if (!report->attributes)
        report->attributes = json_array();
    report->failed |= json_array_append_new(report->attributes, description) != 0;
}

void report_warn(Report *report, const char *format, ...) {
    char sentence[600];
    if (json_array_size(report->warnings) == MOST_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (!report->warnings)
        report->warnings = json_array();
    report->failed |= json_array_append_new(report->warnings, clean_string(cell_of(sentence))) != 0;
}

json_t *report_skipped(const Report *report) {
    json_t *skipped = json_object();
    bool failed = !skipped;
    for (int reason = 0; !failed && reason < SKIP_REASONS; reason++)
        failed = report->skipped[reason] &&
                 json_object_set_new(skipped, REASON_NAMES[reason],
                                     json_integer((json_int_t)report->skipped[reason])) != 0;
    if (!failed)
        return skipped;
    json_decref(skipped);
    return NULL;
}

char *report_text(const json_t *root) {
    /* json_dumps overlooks an allocation that fails while it writes a key. */
    size_t size = json_dumpb(root, NULL, 0, JSON_COMPACT);
    char *text = size ? calloc(size + 1, 1) : NULL;
    if (text && json_dumpb(root, text, size, JSON_COMPACT) != size) {
        free(text);
        text = NULL;
    }
    return text;
}

char *report_write(Report *report) {
    json_t *root = NULL;
    put(report, &report->choices, "columns",
        report->columns ? json_incref(report->columns) : json_object());
    if (report->attributes)
        put(report, &root, "attributes", json_incref(report->attributes));
    put(report, &root, "options", report->options ? json_incref(report->options) : json_object());
    put(report, &root, "read_as", json_incref(report->choices));
    put(report, &root, "skipped", report_skipped(report));
    put(report, &root, "warnings", report->warnings ? json_incref(report->warnings) : json_array());
    char *text = report->failed ? NULL : report_text(root);
    json_decref(root);
    return text;
}

void report_clear(Report *report) {
    json_decref(report->choices);
    json_decref(report->columns);
    json_decref(report->options);
    json_decref(report->warnings);
    json_decref(report->attributes);
    *report = (Report){0};
}
