/* What the user may say about how an upload is read. */
#ifndef SERVER_READ_BASE_OPTIONS_H
#define SERVER_READ_BASE_OPTIONS_H

#include "engine/base/error.h"

#include <stddef.h>
#include <stdint.h>

/* Options as the user wrote them, or NULL where they are to be detected. The reader checks them,
 * and a bad one gives an ERROR_PARAMETER that names it. */
typedef struct {
    const char *format, *encoding, *separator, *decimal, *header, *layout, *dayfirst;
    const char *id, *x, *y, *time, *geometry, *group, *keep;
    const char *kind, *gap, *y_scale, *bbox, *grid, *radius;
    const char *normalize, *resample;
    bool is_remote_write;    /* the source is a request of that protocol, and no file */
    uint64_t max_bytes;      /* after decompression; 0 for no limit */
    uint64_t expected_bytes; /* the size of the source, for progress; 0 where it is unknown */
    /* Optional. Is told the memory that the read is about to have in all, and may wait or fail. */
    bool (*reserve)(void *context, uint64_t bytes, Error *error);
    void *context;
} ReadOptions;

typedef struct {
    const char *name;
    size_t offset;
    bool shapes_lines; /* rather than telling how a file is written */
} ReadOption;

enum { READ_OPTION_COUNT = 22 };
extern const ReadOption READ_OPTIONS[READ_OPTION_COUNT];

static inline const char **read_option_in(const ReadOptions *options, const ReadOption *option) {
    return (const char **)((const char *)options + option->offset);
}

/* What a read takes before it has any point: buffers, zlib's state and a table's first rows. */
enum { READ_BASE_BYTES = 2 << 20 };

#endif
