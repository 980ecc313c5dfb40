/* Reads an upload in any supported format into lines. Any number of reads may run at once. */
#ifndef SERVER_READ_READ_H
#define SERVER_READ_READ_H

#include "server/base/source.h"
#include "server/model/content.h"

/* Options as the user wrote them, or NULL where they are to be detected. The reader checks them,
 * and a bad one gives an ERROR_PARAMETER that names it. */
typedef struct {
    const char *format, *encoding, *separator, *decimal, *header, *layout, *dayfirst;
    const char *id, *x, *y, *time, *geometry, *group;
    const char *kind, *gap, *y_scale, *bbox, *grid, *radius;
    uint64_t max_bytes;      /* after decompression; 0 for no limit */
    uint64_t expected_bytes; /* the size of the source, for progress; 0 where it is unknown */
} ReadOptions;

/* Checks what can be checked without the body. */
bool read_check_options(const ReadOptions *options, Error *error);

/* On success the caller clears `content`. On failure it is left zeroed. */
bool read_content(const Source *source, const ReadOptions *options, Content *content, Job *job,
                  Error *error);

/* The same, from memory. */
bool read_bytes(const void *data, size_t size, const ReadOptions *options, Content *content,
                Job *job, Error *error);

/* Parses the parameter `name`, "x0,y0,x1,y1", as a box that makes a valid view of such data:
 * numbers, degrees, or ISO dates on a time axis. */
bool read_box(const char *name, const char *text, const Summary *summary, Box *box, Error *error);

/* Parses the parameter `name` as an x coordinate: a number, or an ISO date on a time axis. */
bool read_x(const char *name, const char *text, const Summary *summary, double *x, Error *error);

#endif
