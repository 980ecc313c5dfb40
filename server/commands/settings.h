/* The settings of `linelight serve`, from flags and from LINELIGHT_* variables. */
#ifndef SERVER_COMMANDS_SETTINGS_H
#define SERVER_COMMANDS_SETTINGS_H

#include "engine/base/error.h"

#include <stdint.h>
#include <stdio.h>

/* The texts are borrowed from the arguments and the environment, and are NULL where not given. */
typedef struct {
    const char *listen, *db, *token_file, *read_token_file, *cors, *public_url;
    bool read_only, demo, quiet, help;
    int64_t threads, cache_mb, datasets_mb, work_mb, db_cache_mb;
    int64_t max_upload_mb, max_pixels, max_connections, queue_depth;
    int64_t score_share, idle_seconds, min_rate, drain_seconds;
} ServeSettings;

/* A flag wins over its variable, and an empty variable counts as unset. argv[0] is skipped. */
bool serve_settings_parse(int argc, char **argv, ServeSettings *settings, Error *error);

void serve_settings_print_help(FILE *out);

#endif
