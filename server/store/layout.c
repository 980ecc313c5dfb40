#include "server/store/layout.h"

#include "engine/base/aligned.h"
#include "server/base/array.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

_Static_assert(KIND_GEOGRAPHIC == 0 && KIND_SERIES == 1 && KIND_PLANE == 2, "kinds are stored");
_Static_assert(TIMES_COUNTED == 1 && TIMES_UNIX == 2, "so are the kinds of times");
_Static_assert(ATTRIBUTE_TIME == 1 && ATTRIBUTE_TEXT == 2, "and the types of attributes");

static size_t text_size(const Names *names) {
    return names->count ? names->offset[names->count] : 0;
}

Shape layout_shape(const Content *content) {
    const Summary *summary = &content->summary;
    const Attributes *attributes = &content->attributes;
    const Box *bounds = &summary->bounds, *view = &summary->view;
    Shape shape = {
        {summary->kind, summary->x_is_time, summary->y_is_log, (int64_t)summary->point_count,
         summary->grid_width, summary->grid_height, summary->radius, content->lines.count,
         content->lines.part_count, content->lines.point_count, (int64_t)text_size(&content->ids),
         content->groups.count, (int64_t)text_size(&content->groups)},
        {bounds->x0, bounds->y0, bounds->x1, bounds->y1, view->x0, view->y0, view->x1, view->y1},
        {summary->times, attributes->names.count, (int64_t)text_size(&attributes->names),
         attributes->texts.count, (int64_t)text_size(&attributes->texts)},
        {summary->first_time + 0.0, summary->last_time + 0.0}};
    for (int i = 0; i < SHAPE_REALS; i++)
        shape.real[i] += 0.0; /* SQLite drops the sign of a zero, and so does this */
    return shape;
}

Shape layout_shape_of_summary(const Summary *summary) {
    uint32_t lines = summary->line_count;
    Shape shape =
        layout_shape(&(Content){*summary, .lines = {lines, lines, (uint32_t)summary->point_count}});
    shape.integer[SHAPE_ID_BYTES] = lines;
    shape.extra_integer[EXTRA_ATTRIBUTES] = summary->attribute_count;
    return shape;
}

size_t layout_shape_size(const Shape *shape) {
    bool extra = shape->extra_real[0] != 0 || shape->extra_real[1] != 0;
    for (int i = 0; i < EXTRA_INTEGERS; i++)
        extra |= shape->extra_integer[i] != 0;
    return extra ? sizeof *shape : offsetof(Shape, extra_integer);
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
                     .radius = (int)integer[SHAPE_RADIUS],
                     .times = (TimeKind)shape->extra_integer[EXTRA_TIMES],
                     .first_time = shape->extra_real[0],
                     .last_time = shape->extra_real[1],
                     .attribute_count = (uint32_t)shape->extra_integer[EXTRA_ATTRIBUTES]};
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
    static const int64_t most_extra[EXTRA_INTEGERS] = {TIMES_UNIX, UINT16_MAX, UINT32_MAX,
                                                       UINT32_MAX, UINT32_MAX};
    for (int i = 0; i < EXTRA_INTEGERS; i++)
        if (shape->extra_integer[i] < 0 || shape->extra_integer[i] > most_extra[i])
            return false;
    Summary summary = layout_summary(shape);
    RankingGrid grid = summary_grid(&summary);
    return view_is_valid(&grid.view);
}

/* Zero times a number is NaN unless that is finite. The sums are apart so that they make a
 * vector. */
static bool are_finite(const double *values, size_t count) {
    enum { LANES = 8 };
    double sums[LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += values[i + lane] * 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    for (; i < count; i++)
        sum += values[i] * 0;
    return sum == 0;
}

static bool are_positive(const double *values, size_t count) {
    bool valid = are_finite(values, count);
    for (size_t i = 0; i < count; i++)
        valid &= values[i] > 0;
    return valid;
}

static bool are_finite_or_missing(const double *values, size_t count) {
    bool valid = true;
    for (size_t i = 0; i < count; i++)
        valid &= !isinf(values[i]);
    return valid;
}

void layout_arrays(const Shape *shape, const Content *content, Array arrays[LAYOUT_ARRAYS]) {
    const int64_t *integer = shape->integer;
    size_t lines = integer[SHAPE_LINES], points = integer[SHAPE_POINTS];
    size_t parts = integer[SHAPE_PARTS], groups = integer[SHAPE_GROUPS];
    const int64_t *extra = shape->extra_integer;
    size_t attributes = extra[EXTRA_ATTRIBUTES], texts = extra[EXTRA_TEXTS];
    Summary summary = layout_summary(shape);
    bool is_log = summary_projection(&summary) == PROJECTION_LOG_Y;
#define ARRAY(name, member, ...)                                                                   \
    { name, (void *)&content->member, content->member, .size = __VA_ARGS__ }
    const Array all[LAYOUT_ARRAYS] = {
        ARRAY("first_part", lines.first_part, 4 * (lines + 1)),
        ARRAY("first_point", lines.first_point, 4 * (parts + 1)),
        ARRAY("x", lines.x, 8 * points, are_finite),
        ARRAY("y", lines.y, 8 * points, is_log ? are_positive : are_finite),
        ARRAY("id_offset", ids.offset, 4 * (lines + 1)),
        ARRAY("id_text", ids.text, integer[SHAPE_ID_BYTES]),
        ARRAY("group_offset", groups.offset, groups ? 4 * (groups + 1) : 0),
        ARRAY("group_text", groups.text, integer[SHAPE_GROUP_BYTES]),
        ARRAY("group_of_line", group_of_line, groups ? 4 * lines : 0),
        ARRAY("time", lines.time, extra[EXTRA_TIMES] ? 8 * points : 0, are_finite_or_missing),
        ARRAY("attribute_offset", attributes.names.offset, attributes ? 4 * (attributes + 1) : 0),
        ARRAY("attribute_text", attributes.names.text, extra[EXTRA_ATTRIBUTE_BYTES]),
        ARRAY("attribute_type", attributes.type, 4 * attributes),
        ARRAY("attribute_value", attributes.values, 8 * attributes * lines),
        ARRAY("value_offset", attributes.texts.offset, texts ? 4 * (texts + 1) : 0),
        ARRAY("value_text", attributes.texts.text, extra[EXTRA_TEXT_BYTES]),
    };
#undef ARRAY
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
    const int64_t *integer = shape->integer;
    *content = (Content){.summary = layout_summary(shape),
                         .lines = {.count = integer[SHAPE_LINES],
                                   .part_count = integer[SHAPE_PARTS],
                                   .point_count = integer[SHAPE_POINTS]},
                         .ids.count = integer[SHAPE_LINES],
                         .groups.count = integer[SHAPE_GROUPS],
                         .attributes.names.count = shape->extra_integer[EXTRA_ATTRIBUTES],
                         .attributes.texts.count = shape->extra_integer[EXTRA_TEXTS]};
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(shape, content, arrays);
    for (int i = 0; i < LAYOUT_ARRAYS; i++)
        if (arrays[i].size && !array_resize(arrays[i].address, arrays[i].size, 1, error))
            return false;
    layout_arrays(shape, content, arrays);
    for (int i = 0; i < LAYOUT_ARRAYS; i++)
        aligned_prefer_huge_pages(arrays[i].data, arrays[i].size);
    return true;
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

static bool attributes_are_valid(const Shape *shape, const Attributes *attributes, size_t lines) {
    bool valid = names_are_valid(&attributes->names, shape->extra_integer[EXTRA_ATTRIBUTE_BYTES]) &&
                 names_are_valid(&attributes->texts, shape->extra_integer[EXTRA_TEXT_BYTES]);
    for (uint32_t i = 0; i < attributes->names.count; i++) {
        bool is_text = attributes->type[i] == ATTRIBUTE_TEXT;
        valid &= attributes->type[i] <= ATTRIBUTE_TEXT;
        for (size_t line = 0; line < lines; line++) {
            double value = attributes->values[i * lines + line];
            valid &= !isinf(value) && !(is_text && (value < 0 || value >= attributes->texts.count));
        }
    }
    return valid;
}

bool layout_structure_is_valid(const Shape *shape, const Content *content) {
    const Lines *lines = &content->lines;
    bool valid = rises(lines->first_part, lines->count, lines->part_count) &&
                 rises(lines->first_point, lines->part_count, lines->point_count) &&
                 names_are_valid(&content->ids, shape->integer[SHAPE_ID_BYTES]) &&
                 names_are_valid(&content->groups, shape->integer[SHAPE_GROUP_BYTES]);
    for (uint32_t i = 0; content->groups.count && i < lines->count; i++)
        valid &= content->group_of_line[i] < content->groups.count;
    return valid && attributes_are_valid(shape, &content->attributes, lines->count);
}

bool layout_content_is_valid(const Shape *shape, const Content *content) {
    Array arrays[LAYOUT_ARRAYS];
    layout_arrays(shape, content, arrays);
    for (const Array *array = arrays; array < arrays + LAYOUT_ARRAYS; array++)
        if (array->are_valid && !array->are_valid(array->data, array->size / sizeof(double)))
            return false;
    return layout_structure_is_valid(shape, content);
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
    XXH3_128bits_update(state, &shape, layout_shape_size(&shape));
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
