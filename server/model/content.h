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
    /* A JSON object: "read_as" (an object, whose "columns" names the "x" and "y" columns where
     * the file did), "skipped" (counts by reason) and "warnings" (a list of sentences). */
    char *report;
} Summary;

/* Owns every pointer in it, each from malloc. */
typedef struct {
    Summary summary;
    Lines lines;
    Names ids;               /* one for each line, all different */
    Names groups;            /* count 0 without a category column */
    uint32_t *group_of_line; /* or NULL */
} Content;

/* Frees what it owns and leaves it zeroed. */
void content_clear(Content *content);

const char *summary_kind_name(Kind kind);
Projection summary_projection(const Summary *summary);
RankingGrid summary_grid(const Summary *summary);

#endif
