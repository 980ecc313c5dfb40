#include "server/store/layout.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

_Static_assert(KIND_GEOGRAPHIC == 0 && KIND_SERIES == 1 && KIND_PLANE == 2, "kinds are stored");

static size_t text_size(const Names *names) {
    return names->count ? names->offset[names->count] : 0;
}

Shape layout_shape(const Content *content) {
    const Summary *summary = &content->summary;
    const Box *bounds = &summary->bounds, *view = &summary->view;
    Shape shape = {
        {summary->kind, summary->x_is_time, summary->y_is_log, (int64_t)summary->point_count,
         summary->grid_width, summary->grid_height, summary->radius, content->lines.count,
         content->lines.part_count, content->lines.point_count, (int64_t)text_size(&content->ids),
         content->groups.count, (int64_t)text_size(&content->groups)},
        {bounds->x0, bounds->y0, bounds->x1, bounds->y1, view->x0, view->y0, view->x1, view->y1}};
    for (int i = 0; i < SHAPE_REALS; i++)
        shape.real[i] += 0.0; /* SQLite drops the sign of a zero, and so does this */
    return shape;
}

Summary layout_summary(const Shape *shape) {
    const int64_t *integer = shape->integer;
    const double *real = shape->real;
    return (Summary){.kind = (Kind)integer[SHAPE_KIND],
                     .x_is_time = integer[SHAPE_X_IS_TIME],
                     .y_is_log = integer[SHAPE_Y_IS_LOG],
                     .line_count = (uint32_t)integer[SHAPE_LINES],
                     .point_count = (uint64_t)integer[SHAPE_INPUT_POINTS],
                     .bounds = {real[0], real[1], real[2], real[3]},
                     .view = {real[4], real[5], real[6], real[7]},
                     .grid_width = (int)integer[SHAPE_GRID_WIDTH],
                     .grid_height = (int)integer[SHAPE_GRID_HEIGHT],
                     .radius = (int)integer[SHAPE_RADIUS]};
}

bool layout_shape_is_valid(const Shape *shape) {
    static const int64_t most[SHAPE_LINES] = {
        KIND_PLANE, 1, 1, INT64_MAX, RANKING_MAX_GRID, RANKING_MAX_GRID, RANKING_MAX_RADIUS};
    for (int i = 0; i < SHAPE_INTEGERS; i++) {
        int least = i >= SHAPE_GRID_WIDTH && i <= SHAPE_ID_BYTES;
        if (shape->integer[i] < least ||
            shape->integer[i] > (i < SHAPE_LINES ? most[i] : UINT32_MAX))
            return false;
    }
    Summary summary = layout_summary(shape);
    RankingGrid grid = summary_grid(&summary);
    return view_is_valid(&grid.view);
}

void layout_arrays(const Shape *shape, const Content *content, Array arrays[LAYOUT_ARRAYS]) {
    const int64_t *integer = shape->integer;
    size_t lines = integer[SHAPE_LINES], points = integer[SHAPE_POINTS];
    size_t parts = integer[SHAPE_PARTS], groups = integer[SHAPE_GROUPS];
    const Array all[LAYOUT_ARRAYS] = {
        {"first_part", content->lines.first_part, 4 * (lines + 1)},
        {"first_point", content->lines.first_point, 4 * (parts + 1)},
        {"x", content->lines.x, 8 * points},
        {"y", content->lines.y, 8 * points},
        {"id_offset", content->ids.offset, 4 * (lines + 1)},
        {"id_text", content->ids.text, integer[SHAPE_ID_BYTES]},
        {"group_offset", content->groups.offset, groups ? 4 * (groups + 1) : 0},
        {"group_text", content->groups.text, integer[SHAPE_GROUP_BYTES]},
        {"group_of_line", content->group_of_line, groups ? 4 * lines : 0},
    };
    memcpy(arrays, all, sizeof all);
}

size_t layout_bytes(const Shape *shape) {
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(shape, &(Content){0}, arrays);
    size_t bytes = 0;
    for (int i = 0; i < LAYOUT_ARRAYS; i++)
        bytes += arrays[i].size;
    return bytes;
}

bool layout_allocate(const Shape *shape, Content *content, Error *error) {
    *content = (Content){0};
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(shape, content, arrays);
    void *data[LAYOUT_ARRAYS];
    bool ok = true;
    for (int i = 0; i < LAYOUT_ARRAYS; i++) {
        data[i] = arrays[i].size ? malloc(arrays[i].size) : NULL;
        ok &= data[i] || !arrays[i].size;
    }
    const int64_t *integer = shape->integer;
    *content = (Content){layout_summary(shape),
                         {integer[SHAPE_LINES], integer[SHAPE_PARTS], integer[SHAPE_POINTS],
                          data[0], data[1], data[2], data[3]},
                         {integer[SHAPE_LINES], data[4], data[5]},
                         {integer[SHAPE_GROUPS], data[6], data[7]},
                         data[8]};
    return ok || error_memory(error);
}

/* Whether `count` + 1 offsets rise strictly from 0 to `end`. */
static bool rises(const uint32_t *offset, uint32_t count, int64_t end) {
    for (uint32_t i = 0; i < count; i++)
        if (offset[i] >= offset[i + 1])
            return false;
    return offset[0] == 0 && offset[count] == end;
}

static bool names_are_valid(const Names *names, int64_t size) {
    if (names->count && !rises(names->offset, names->count, size))
        return false;
    for (uint32_t i = 0; i < names->count; i++)
        if (names->text[names->offset[i + 1] - 1])
            return false;
    return true;
}

bool layout_content_is_valid(const Shape *shape, const Content *content) {
    const Lines *lines = &content->lines;
    bool valid = rises(lines->first_part, lines->count, lines->part_count) &&
                 rises(lines->first_point, lines->part_count, lines->point_count) &&
                 names_are_valid(&content->ids, shape->integer[SHAPE_ID_BYTES]) &&
                 names_are_valid(&content->groups, shape->integer[SHAPE_GROUP_BYTES]);
    for (uint32_t i = 0; content->groups.count && i < lines->count; i++)
        valid &= content->group_of_line[i] < content->groups.count;
    bool positive = summary_projection(&content->summary) == PROJECTION_LOG_Y;
    for (uint32_t i = 0; i < lines->point_count; i++)
        valid &= isfinite(lines->x[i]) && isfinite(lines->y[i]) && (!positive || lines->y[i] > 0);
    return valid;
}

uint64_t layout_seed(uint64_t seed, const char *text) {
    return XXH3_64bits_withSeed(text, strlen(text) + 1, seed);
}

int64_t layout_checksum(uint64_t seed, const void *bytes, size_t size) {
    return (int64_t)XXH3_64bits_withSeed(bytes, size, seed);
}

bool layout_version(const Content *content, char version[STORE_VERSION_SIZE], Error *error) {
    XXH3_state_t *state = XXH3_createState();
    if (!state)
        return error_memory(error);
    Shape shape = layout_shape(content);
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(&shape, content, arrays);
    XXH3_128bits_reset(state);
    XXH3_128bits_update(state, &shape, sizeof shape);
    for (int i = 0; i < LAYOUT_ARRAYS; i++)
        if (arrays[i].size)
            XXH3_128bits_update(state, arrays[i].data, arrays[i].size);
    XXH128_hash_t hash = XXH3_128bits_digest(state);
    XXH3_freeState(state);
    snprintf(version, STORE_VERSION_SIZE, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    return true;
}

void layout_ranking_options(const Box *window, int width, int height, int radius,
                            char options[LAYOUT_OPTIONS_SIZE]) {
    snprintf(options, LAYOUT_OPTIONS_SIZE, "bbox=%.17g,%.17g,%.17g,%.17g&grid=%dx%d&radius=%d",
             window->x0 + 0.0, window->y0 + 0.0, window->x1 + 0.0, window->y1 + 0.0, width, height,
             radius);
}

void layout_summary_options(const Summary *summary, char options[LAYOUT_OPTIONS_SIZE]) {
    layout_ranking_options(&summary->view, summary->grid_width, summary->grid_height,
                           summary->radius, options);
}

size_t layout_ranking_size(uint32_t line_count) {
    return (size_t)line_count * (8 + 4 + 4);
}

bool layout_encode_ranking(const Ranking *ranking, Bytes *bytes, Error *error) {
    size_t count = ranking->count;
    bytes_reserve(bytes, layout_ranking_size(ranking->count));
    bytes_append(bytes, ranking->outlierness, 8 * count);
    bytes_append(bytes, ranking->rank, 4 * count);
    return bytes_append(bytes, ranking->neighbors, 4 * count) || error_memory(error);
}

/* Fills in the line of each rank. False unless every rank has exactly one. */
static bool invert(Ranking *ranking) {
    memset(ranking->line, 0xff, (size_t)ranking->count * sizeof *ranking->line);
    for (uint32_t line = 0; line < ranking->count; line++) {
        uint32_t rank = ranking->rank[line];
        if (rank >= ranking->count || ranking->line[rank] != UINT32_MAX ||
            !isfinite(ranking->outlierness[line]))
            return false;
        ranking->line[rank] = line;
    }
    return true;
}

Ranking *layout_decode_ranking(const Bytes *bytes, uint32_t line_count, Error *error) {
    if (bytes->size == layout_ranking_size(line_count)) {
        Ranking *ranking = ranking_create(line_count);
        if (!ranking) {
            error_memory(error);
            return NULL;
        }
        size_t count = line_count;
        memcpy(ranking->outlierness, bytes->data, 8 * count);
        memcpy(ranking->rank, bytes->data + 8 * count, 4 * count);
        memcpy(ranking->neighbors, bytes->data + 12 * count, 4 * count);
        if (invert(ranking))
            return ranking;
        ranking_destroy(ranking);
    }
    error_set(error, ERROR_DAMAGED, "A stored ranking is damaged.");
    return NULL;
}
