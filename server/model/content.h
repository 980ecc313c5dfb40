/* What an upload holds, once read: what readers make, the store keeps and datasets serve. */
#ifndef SERVER_MODEL_CONTENT_H
#define SERVER_MODEL_CONTENT_H

#include "engine/outlierness/outlierness.h"

typedef enum { KIND_GEOGRAPHIC, KIND_SERIES, KIND_PLANE } Kind;

/* Texts in valid UTF-8, each ended by a NUL, one after the other. */
typedef struct {
    uint32_t count;
    uint32_t *offset; /* count + 1 */
    char *text;
} Names;

static inline const char *names_at(const Names *names, uint32_t index) {
    return names->text + names->offset[index];
}

/* Copies the names at `indices`, or if that is NULL the first `count`. The caller frees the arrays
 * of `copy`, on failure too. */
bool names_copy(const Names *names, const uint32_t *indices, uint32_t count, Names *copy,
                Error *error);

/* What a line's times count. It is stored by number. */
typedef enum { TIMES_NONE, TIMES_COUNTED, TIMES_UNIX } TimeKind;

/* It is stored by number. */
typedef enum { ATTRIBUTE_NUMBER, ATTRIBUTE_TIME, ATTRIBUTE_TEXT } AttributeType;

/* The columns, properties or labels that an upload asked to keep, with a value for each line. */
typedef struct {
    Names names;    /* all different; count 0 where none is kept */
    uint32_t *type; /* an AttributeType for each */
    /* One attribute after the other, and by line within each: a number, Unix seconds, or an index
     * in `texts`. NaN is a missing value. */
    double *values;
    Names texts; /* each distinct one once */
} Attributes;

/* All but the lines themselves, so that a dataset can be described without loading it. */
typedef struct {
    Kind kind;
    bool x_is_time; /* in Unix seconds */
    bool y_is_log;
    uint32_t line_count;
    uint64_t point_count; /* valid input points */
    Box bounds;           /* their minima and maxima */
    Box view;             /* the default view and ranking window, in data units; always valid */
    int grid_width, grid_height, radius;
    TimeKind times;               /* of `lines.time`, which a series has only beside its x */
    double first_time, last_time; /* of those, or 0 */
    uint32_t attribute_count;
    /* A JSON object: "options" (those given, by name; absent in format 1), "read_as" (an object,
     * whose "columns" names the "x" and "y" columns where the file did), "skipped" (counts by
     * reason), "warnings" (a list of sentences), and where there are any, "attributes" (a
     * description of each). */
    char *report;
} Summary;

/* Owns every pointer in it, each from malloc. */
typedef struct {
    Summary summary;
    Lines lines;
    Names ids;               /* one for each line, all different */
    Names groups;            /* count 0 without a category column */
    uint32_t *group_of_line; /* or NULL */
    Attributes attributes;
} Content;

/* Frees what it owns and leaves it zeroed. */
void content_clear(Content *content);

/* Sets the counts, the bounds and the range of times from the lines. */
void content_summarise(Content *content);

const char *summary_kind_name(Kind kind);
Projection summary_projection(const Summary *summary);
RankingGrid summary_grid(const Summary *summary);

/* The time of a point is its own, or else the x of a series or of a time axis. NULL with none. */
const double *content_times(const Content *content);

typedef struct {
    TimeKind kind;
    double first, last;
} TimeRange;

/* Of content_times. */
TimeRange summary_time_range(const Summary *summary);

#endif
