#include "server/commands/settings.h"

#include "server/datasets/catalog.h"
#include "server/datasets/upkeep.h"

#include <ctype.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum { SETTING_TEXT, SETTING_NUMBER, SETTING_SWITCH } SettingType;

typedef struct {
    const char *name, *argument, *help;
    SettingType type;
    size_t offset;
    const char *default_text;
    int64_t default_number, low, high;
} Setting;

#define TEXT(field, fallback) SETTING_TEXT, offsetof(ServeSettings, field), fallback, 0, 0, 0
#define SWITCH(field) SETTING_SWITCH, offsetof(ServeSettings, field), NULL, 0, 0, 0
#define NUMBER(field, fallback, low, high)                                                         \
    SETTING_NUMBER, offsetof(ServeSettings, field), NULL, fallback, low, high

enum { MAX_MB = 1 << 24, DAY = 86400, HELP_COLUMN = 24, HELP_WIDTH = 80 };

static const Setting SETTINGS[] = {
    {"listen", "HOST:PORT", "The address, such as [::1]:8080. Port 0 picks a free one.",
     TEXT(listen, "127.0.0.1:8080")},
    {"db", "PATH", "The database, made if it is absent.", TEXT(db, "linelight.db")},
    {"demo", "", "Add the datasets lanes and seasons if they are absent.", SWITCH(demo)},
    {"quiet", "", "Write no request log.", SWITCH(quiet)},
    {"token-file", "FILE", "Holds the token that PUT, POST and DELETE need.",
     TEXT(token_file, NULL)},
    {"read-token-file", "FILE", "Holds a token for reading. Reads under /v1 then need either one.",
     TEXT(read_token_file, NULL)},
    {"read-only", "", "Never write to the database. SIGHUP takes up a new file at its path.",
     SWITCH(read_only)},
    {"cors", "ORIGINS", "Sites whose pages may use the API, with commas between. * lets all read.",
     TEXT(cors, NULL)},
    {"public-url", "URL", "Where clients reach the daemon behind a proxy, with any path prefix.",
     TEXT(public_url, NULL)},
    {"threads", "N", "Threads that one picture is spread over; 0 for one on each core.",
     NUMBER(threads, 0, 0, 1024)},
    {"score-share", "N", "Percent of the time that rescoring live datasets may take those threads.",
     NUMBER(score_share, UPKEEP_DEFAULT_SHARE, 1, 100)},
    {"cache-mb", "N", "Memory for cached views and pictures; 0 turns those caches off.",
     NUMBER(cache_mb, 512, 0, MAX_MB)},
    {"datasets-mb", "N", "Memory for loaded datasets. Past it, idle ones leave.",
     NUMBER(datasets_mb, CATALOG_DEFAULT_MEMORY_MB, 0, MAX_MB)},
    {"work-mb", "N", "Memory for work in flight. Past it, requests wait their turn.",
     NUMBER(work_mb, 2048, 8, MAX_MB)},
    {"db-cache-mb", "N", "Room in the database for results that can be computed again.",
     NUMBER(db_cache_mb, STORE_DEFAULT_DERIVED_MB, 0, MAX_MB)},
    {"max-upload-mb", "N", "The largest upload, after decompression.",
     NUMBER(max_upload_mb, 4096, 1, MAX_MB)},
    {"max-pixels", "N", "The largest picture, as width times height.",
     NUMBER(max_pixels, 8192 * 8192, 1, 8192 * 8192)},
    {"max-connections", "N", "Connections that may be open at once.",
     NUMBER(max_connections, 2048, 1, 1000000)},
    {"queue-depth", "N",
     "Tiles and other small requests that may wait. As many may wait for shared jobs. Large "
     "renders and uploads each get a quarter "
     "as many places.",
     NUMBER(queue_depth, 1024, 1, 1000000)},
    {"idle-seconds", "N", "How long a client may be silent, or take over its headers.",
     NUMBER(idle_seconds, 30, 1, DAY)},
    {"min-rate", "N", "Bytes a second below which a sender or receiver is cut off.",
     NUMBER(min_rate, 1024, 1, 1 << 30)},
    {"drain-seconds", "N", "How long requests under way get to finish after SIGTERM.",
     NUMBER(drain_seconds, 60, 0, DAY)},
};

enum { SETTING_COUNT = sizeof SETTINGS / sizeof *SETTINGS };

static bool parse_switch(const char *source, const char *text, bool *value, Error *error) {
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        *value = i % 2;
        if (strcasecmp(text, words[i]) == 0)
            return true;
    }
    return error_set(error, ERROR_PARAMETER, "%s must be true or false, not \"%s\".", source, text);
}

/* `source` is the flag or the variable that gave `text`. */
static bool assign(const Setting *setting, const char *source, const char *text,
                   ServeSettings *settings, Error *error) {
    void *field = (char *)settings + setting->offset;
    if (setting->type == SETTING_SWITCH)
        return parse_switch(source, text, field, error);
    if (setting->type == SETTING_TEXT) {
        *(const char **)field = text;
        return *text || error_set(error, ERROR_PARAMETER, "%s needs %s, and is empty.", source,
                                  setting->argument);
    }
    char *end;
    long long number = strtoll(text, &end, 10);
    *(int64_t *)field = number;
    if (isdigit((unsigned char)*text) && !*end && number >= setting->low && number <= setting->high)
        return true;
    return error_set(error, ERROR_PARAMETER,
                     "%s must be a whole number from %lld to %lld, not \"%s\".", source,
                     (long long)setting->low, (long long)setting->high, text);
}

/* Gives a setting that had no flag the value of its variable, or its default. */
static bool assign_unflagged(const Setting *setting, ServeSettings *settings, Error *error) {
    char variable[64];
    snprintf(variable, sizeof variable, "LINELIGHT_%s", setting->name);
    for (char *c = variable; *c; c++)
        *c = *c == '-' ? '_' : (char)toupper(*c);
    const char *text = getenv(variable);
    if (text && *text)
        return assign(setting, variable, text, settings, error);
    void *field = (char *)settings + setting->offset;
    if (setting->type == SETTING_TEXT)
        *(const char **)field = setting->default_text;
    else if (setting->type == SETTING_NUMBER)
        *(int64_t *)field = setting->default_number;
    return true;
}

static const Setting *find_flag(const char *flag) {
    for (size_t i = 0; i < SETTING_COUNT && strncmp(flag, "--", 2) == 0; i++)
        if (strcmp(flag + 2, SETTINGS[i].name) == 0)
            return &SETTINGS[i];
    return NULL;
}

bool serve_settings_parse(int argc, char **argv, ServeSettings *settings, Error *error) {
    *settings = (ServeSettings){0};
    bool flagged[SETTING_COUNT] = {0};
    for (int i = 1; i < argc; i++) {
        settings->help = strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0;
        if (settings->help)
            return true;
        char flag[64];
        const char *equals = strchr(argv[i], '=');
        snprintf(flag, sizeof flag, "%.*s", (int)strcspn(argv[i], "="), argv[i]);
        const Setting *setting = find_flag(flag);
        if (!setting)
            return error_set(error, ERROR_PARAMETER, "serve has no option %s.", flag);
        const char *text = equals ? equals + 1 : "true";
        if (!equals && setting->type != SETTING_SWITCH) {
            if (++i == argc || find_flag(argv[i]))
                return error_set(error, ERROR_PARAMETER, "%s needs %s.", flag, setting->argument);
            text = argv[i];
        }
        if (!assign(setting, flag, text, settings, error))
            return false;
        flagged[setting - SETTINGS] = true;
    }
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (!flagged[i] && !assign_unflagged(&SETTINGS[i], settings, error))
            return false;
    return true;
}

/* Prints words from `column` on, wrapping to the column of the help texts. */
static void print_wrapped(FILE *out, int column, const char *text) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length > HELP_WIDTH)
            column = fprintf(out, "\n%*s", HELP_COLUMN, "") - 1;
        column += fprintf(out, " %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', out);
}

void serve_settings_print_help(FILE *out) {
    fputs("Usage: linelight serve [OPTION]...\n\n"
          "Runs the daemon, and prints the URL that it listens on. SIGTERM lets the\n"
          "requests under way finish, then stops it.\n\nOptions:\n",
          out);
    for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++) {
        char flag[64], text[320];
        snprintf(flag, sizeof flag, "  --%s %s", setting->name, setting->argument);
        int size = snprintf(text, sizeof text, "%s", setting->help);
        if (setting->type == SETTING_NUMBER)
            snprintf(text + size, sizeof text - (size_t)size, " Default: %lld.",
                     (long long)setting->default_number);
        else if (setting->default_text)
            snprintf(text + size, sizeof text - (size_t)size, " Default: %s.",
                     setting->default_text);
        print_wrapped(out, fprintf(out, "%-*s", HELP_COLUMN, flag), text);
    }
    fputs("\nEach option is also an environment variable, such as LINELIGHT_CACHE_MB=1024 or\n"
          "LINELIGHT_READ_ONLY=true. A flag wins.\n",
          out);
}
