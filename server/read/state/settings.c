#include "server/read/state/settings.h"

#include "server/base/array.h"
#include "server/read/stream/decode.h"
#include "server/read/values/coordinates.h"
#include "server/read/values/duration.h"

/* Even places mean no, and odd places yes. */
static const char TRUTHS[] = "false true no yes 0 1";
static const char SEPARATORS[] = ",;\t |:";
static const char *const SEPARATOR_NAMES[] = {"comma", "semicolon", "tab",
                                              "space", "pipe",      "colon"};

const char *read_settings_layout_name(Layout layout) {
    static const char *const names[] = {"", "long", "columns", "rows", "geometry"};
    return names[layout];
}

const char *read_settings_separator_name(char separator) {
    return SEPARATOR_NAMES[strchr(SEPARATORS, separator) - SEPARATORS];
}

static bool refuse(const char *name, const char *text, const char *accepted, Error *error) {
    return error_set(error, ERROR_PARAMETER, "%s must be %s, not \"%.*s\".", name, accepted,
                     CELL_SHOWN(cell_of(text)));
}

/* The place of the option among the words, from 1. It is 0 where the option was not given. */
static bool choose(const char *name, const char *text, const char *words, const char *accepted,
                   int *choice, Error *error) {
    *choice = text ? cell_index(cell_of(text), words) + 1 : 0;
    return !text || *choice || refuse(name, text, accepted, error);
}

static bool whole_number(Cell cell, int most, int *number) {
    double value;
    if (!number_plain(cell, &value) || value < 1 || value > most || value != floor(value))
        return false;
    *number = (int)value;
    return true;
}

static bool parse_words(const ReadOptions *options, ReadSettings *settings, Error *error) {
    static const Format formats[] = {FORMAT_UNKNOWN, FORMAT_TABLE, FORMAT_TABLE, FORMAT_TABLE,
                                     FORMAT_JSON,    FORMAT_JSON,  FORMAT_JSON,  FORMAT_JSON,
                                     FORMAT_JSON,    FORMAT_GPX};
    int format, layout, decimal, dayfirst, kind, y_scale, normalize;
    if (!choose("format", options->format, "csv tsv table json geojson jsonl ndjson prometheus gpx",
                "csv, json, geojson or gpx", &format, error) ||
        !choose("layout", options->layout, "long columns rows geometry",
                "long, columns, rows or geometry", &layout, error) ||
        !choose("decimal", options->decimal, "point comma . , dot", "point or comma", &decimal,
                error) ||
        !choose("dayfirst", options->dayfirst, TRUTHS, "true or false", &dayfirst, error) ||
        !choose("kind", options->kind, "geographic series plane", "geographic, series or plane",
                &kind, error) ||
        !choose("y_scale", options->y_scale, "linear log", "linear or log", &y_scale, error) ||
        !choose("normalize", options->normalize, "none zscore minmax first",
                "none, zscore, minmax or first", &normalize, error))
        return false;
    settings->format = formats[format];
    settings->layout = (Layout)layout;
    if (decimal)
        settings->decimal = decimal % 2 ? MARK_POINT : MARK_COMMA;
    if (dayfirst)
        settings->date_order = dayfirst % 2 ? DATES_MONTH_FIRST : DATES_DAY_FIRST;
    settings->has_kind = kind > 0;
    settings->kind = kind ? (Kind)(kind - 1) : KIND_PLANE;
    settings->y_is_log = y_scale == 2;
    settings->normalize = normalize ? (Normalize)(normalize - 1) : NORMALIZE_NONE;
    settings->keep_all = options->keep && strcmp(options->keep, "all") == 0;
    return true;
}

static bool parse_separator(const char *text, ReadSettings *settings, Error *error) {
    for (size_t i = 0; i < ARRAY_COUNT(SEPARATOR_NAMES); i++)
        if (cell_among(cell_of(text), SEPARATOR_NAMES[i]) || (text[0] == SEPARATORS[i] && !text[1]))
            settings->separator = SEPARATORS[i];
    if (strcmp(text, "\\t") == 0)
        settings->separator = '\t';
    return settings->separator ||
           refuse("separator", text, "comma, semicolon, tab, space, pipe or colon", error);
}

static bool parse_header(const char *text, ReadSettings *settings, Error *error) {
    if (cell_among(cell_of(text), "false no none 0")) {
        settings->header_row = HEADER_NONE;
        return true;
    }
    settings->has_header = true;
    return cell_among(cell_of(text), "true yes") ||
           whole_number(cell_of(text), 1000, &settings->header_row) ||
           refuse("header", text, "true, false or the number of its row, from 1 to 1000", error);
}

static bool parse_grid(const char *text, ReadSettings *settings, Error *error) {
    const char *cross = strpbrk(text, "xX");
    return (cross &&
            whole_number((Cell){text, (uint32_t)(cross - text)}, RANKING_MAX_GRID,
                         &settings->grid_width) &&
            whole_number(cell_of(cross + 1), RANKING_MAX_GRID, &settings->grid_height)) ||
           error_set(
               error, ERROR_PARAMETER,
               "grid must be a width and a height from 1 to %d, as in 1024x512, not \"%.*s\".",
               RANKING_MAX_GRID, CELL_SHOWN(cell_of(text)));
}

static bool parse_resample(const char *text, ReadSettings *settings, Error *error) {
    double *step = &settings->resample;
    settings->resample_is_duration = duration_parse(cell_of(text), step);
    return settings->resample_is_duration ||
           (number_plain(cell_of(text), step) && *step > 0 && isfinite(*step)) ||
           refuse("resample", text,
                  "a step in x above 0, or a duration such as 15m, in " DURATION_UNITS, error);
}

static bool parse_numbers(const ReadOptions *options, ReadSettings *settings, Error *error) {
    if (options->gap && !(number_plain(cell_of(options->gap), &settings->gap) &&
                          settings->gap > 0 && isfinite(settings->gap)))
        return refuse("gap", options->gap, "a number of seconds above 0", error);
    if (options->radius &&
        !whole_number(cell_of(options->radius), RANKING_MAX_RADIUS, &settings->radius))
        return error_set(error, ERROR_PARAMETER,
                         "radius must be a whole number from 1 to %d, not \"%.*s\".",
                         RANKING_MAX_RADIUS, CELL_SHOWN(cell_of(options->radius)));
    return !options->grid || parse_grid(options->grid, settings, error);
}

/* Until the body is read, a box only has to suit one kind of data. */
static bool check_box(const char *text, const ReadSettings *settings, Error *error) {
    Summary map = {.kind = KIND_GEOGRAPHIC};
    Summary chart = {.kind = KIND_SERIES, .x_is_time = true, .y_is_log = settings->y_is_log};
    Box box;
    if (settings->has_kind)
        return coordinates_parse_box(
            "bbox", text, settings->kind == KIND_GEOGRAPHIC ? &map : &chart, &box, error);
    Error ignored;
    return coordinates_parse_box("bbox", text, &map, &box, &ignored) ||
           coordinates_parse_box("bbox", text, &chart, &box, error);
}

bool read_settings_parse(const ReadOptions *options, ReadSettings *settings, Error *error) {
    *settings = (ReadSettings){.radius = RANKING_DEFAULT_RADIUS};
    if (!parse_words(options, settings, error) || !parse_numbers(options, settings, error) ||
        (options->separator && !parse_separator(options->separator, settings, error)) ||
        (options->resample && !parse_resample(options->resample, settings, error)) ||
        (options->header && !parse_header(options->header, settings, error)) ||
        (options->encoding && !decode_check_name(options->encoding, error)) ||
        (options->bbox && !check_box(options->bbox, settings, error)))
        return false;
    if (settings->y_is_log && settings->has_kind && settings->kind != KIND_SERIES)
        return error_set(error, ERROR_PARAMETER, "y_scale=log applies only to kind=series.");
    if (settings->y_is_log && settings->normalize && settings->normalize != NORMALIZE_FIRST)
        return error_set(error, ERROR_PARAMETER,
                         "normalize=%s gives values of 0 or less, which y_scale=log cannot draw. "
                         "Leave one of them out.",
                         options->normalize);
    if (options->keep && !*options->keep)
        return refuse("keep", "", "all, or a list of columns such as a,b", error);
    return true;
}
