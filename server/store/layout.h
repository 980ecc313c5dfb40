/* How lines and rankings are laid out as bytes. Stored files depend on every detail of it. */
#ifndef SERVER_STORE_LAYOUT_H
#define SERVER_STORE_LAYOUT_H

#include "server/base/bytes.h"
#include "server/store/record.h"

/* Arrays go to and from the database as they lie in memory. */
#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The stored format is little-endian, and so must the processor be."
#endif

/* The columns of the content table, in their order. */
enum {
    SHAPE_KIND,
    SHAPE_X_IS_TIME,
    SHAPE_Y_IS_LOG,
    SHAPE_INPUT_POINTS,
    SHAPE_GRID_WIDTH,
    SHAPE_GRID_HEIGHT,
    SHAPE_RADIUS,
    SHAPE_LINES,
    SHAPE_PARTS,
    SHAPE_POINTS,
    SHAPE_ID_BYTES,
    SHAPE_GROUPS,
    SHAPE_GROUP_BYTES,
    SHAPE_INTEGERS,
};
enum { SHAPE_REALS = 8 };

/* Those that format 2 adds, after the checksum. */
enum {
    EXTRA_TIMES,
    EXTRA_ATTRIBUTES,
    EXTRA_ATTRIBUTE_BYTES,
    EXTRA_TEXTS,
    EXTRA_TEXT_BYTES,
    EXTRA_INTEGERS,
};
enum { EXTRA_REALS = 2 };

/* A summary, and the length of every array. It has no padding, so its bytes can be hashed. */
typedef struct {
    int64_t integer[SHAPE_INTEGERS];
    double real[SHAPE_REALS]; /* bounds, then view */
    int64_t extra_integer[EXTRA_INTEGERS];
    double extra_real[EXTRA_REALS]; /* the first time and the last */
} Shape;

/* How many of its bytes are hashed: the extra columns only if one of them is not 0. */
size_t layout_shape_size(const Shape *shape);

Shape layout_shape(const Content *content);
bool layout_shape_is_valid(const Shape *shape);

/* That of a live dataset, which has no arrays. It only carries the summary. */
Shape layout_shape_of_summary(const Summary *summary);

/* With no report. */
Summary layout_summary(const Shape *shape);

/* Whether these numbers, from anywhere in some array, can be drawn. */
typedef bool (*LayoutCheck)(const double *values, size_t count);

typedef struct {
    const char *name;
    void *address; /* of the pointer to it in the Content */
    void *data;
    size_t size;           /* in bytes; 0 for an array that these lines do not have */
    LayoutCheck are_valid; /* for those with a number for each point, else NULL */
} Array;

enum { LAYOUT_ARRAYS = 16 };

void layout_arrays(const Shape *shape, const Content *content, Array arrays[LAYOUT_ARRAYS]);

/* Of all the arrays together. */
size_t layout_bytes(const Shape *shape);

/* Content of a valid shape, with its arrays yet to be filled. The caller clears it, always. */
bool layout_allocate(const Shape *shape, Content *content, Error *error);

/* Whether every index in filled content is in range, and every coordinate can be drawn. */
bool layout_content_is_valid(const Shape *shape, const Content *content);

/* The same, but for what each array's `are_valid` checks. */
bool layout_structure_is_valid(const Shape *shape, const Content *content);

/* The hash that names these lines and the options that shape them. The report is left out. */
bool layout_version(const Content *content, char version[STORE_VERSION_SIZE], Error *error);

/* Chains a text, with its NUL, into the seed of a checksum. The first seed is 0. */
uint64_t layout_seed(uint64_t seed, const char *text);
int64_t layout_checksum(uint64_t seed, const void *bytes, size_t size);

enum { LAYOUT_OPTIONS_SIZE = 192 };

/* The options of a ranking, as they are keyed. `window` is in data units. */
void layout_ranking_options(const Box *window, int width, int height, int radius,
                            char options[LAYOUT_OPTIONS_SIZE]);

/* Those of the ranking that is stored with the lines. */
void layout_summary_options(const Summary *summary, char options[LAYOUT_OPTIONS_SIZE]);

size_t layout_ranking_size(uint32_t line_count);
bool layout_encode_ranking(const Ranking *ranking, Bytes *bytes, Error *error);

/* ERROR_DAMAGED unless the bytes rank exactly `line_count` lines. */
Ranking *layout_decode_ranking(const Bytes *bytes, uint32_t line_count, Error *error);

#endif
