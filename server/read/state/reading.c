#include "server/read/state/reading.h"

#include "server/base/array.h"

bool reading_forbid(Reading *reading, const char *names, const char *what) {
    const ReadOptions *options = reading->options;
    const struct {
        const char *name, *text;
    } given[] = {{"separator", options->separator},
                 {"decimal", options->decimal},
                 {"header", options->header},
                 {"layout", options->layout},
                 {"id", options->id},
                 {"x", options->x},
                 {"y", options->y},
                 {"time", options->time},
                 {"geometry", options->geometry},
                 {"group", options->group},
                 {"keep", reading->settings.keep_all ? NULL : options->keep}};
    for (size_t i = 0; i < ARRAY_COUNT(given); i++)
        if (given[i].text && cell_among(cell_of(given[i].name), names))
            return error_set(reading->error, ERROR_PARAMETER,
                             "%s does not apply to %s. Leave it out.", given[i].name, what);
    return true;
}

bool reading_start_table(Reading *reading) {
    if (!reading->table_rules)
        return true;
    reading->options = &reading->table_rules->options;
    return read_settings_parse(reading->options, &reading->settings, reading->error);
}

void reading_use_separator(Reading *reading, char separator) {
    const TableRules *rules = reading->table_rules;
    if (rules && !reading->settings.decimal && separator == rules->separator)
        reading->settings.decimal = rules->decimal;
}

bool reading_refuse_empty(Reading *reading, const char *message) {
    reading->is_empty = true;
    return error_set(reading->error, ERROR_UNREADABLE, "%s", message);
}
