/* An upload's options, parsed. Zero means that one was not given. */
#ifndef SERVER_READ_STATE_SETTINGS_H
#define SERVER_READ_STATE_SETTINGS_H

#include "server/model/content.h"
#include "server/read/base/options.h"
#include "server/read/stream/sniff.h"
#include "server/read/values/timeline.h"

typedef enum { LAYOUT_UNKNOWN, LAYOUT_LONG, LAYOUT_COLUMNS, LAYOUT_ROWS, LAYOUT_GEOMETRY } Layout;

typedef enum { NORMALIZE_NONE, NORMALIZE_ZSCORE, NORMALIZE_MINMAX, NORMALIZE_FIRST } Normalize;

enum { HEADER_NONE = -1 };

typedef struct {
    Format format;
    Layout layout;
    char separator;
    DecimalMark decimal;
    DateOrder date_order;
    bool has_header; /* the user says that there is one */
    int header_row;  /* its row, from 1, or HEADER_NONE */
    bool has_kind;
    Kind kind;
    double gap; /* in seconds */
    bool y_is_log;
    int grid_width, grid_height, radius;
    bool keep_all;
    Normalize normalize;
    double resample; /* a step in x */
    bool resample_is_duration;
} ReadSettings;

bool read_settings_parse(const ReadOptions *options, ReadSettings *settings, Error *error);

/* The words that the options take for these. */
const char *read_settings_layout_name(Layout layout);
const char *read_settings_separator_name(char separator);

#endif
