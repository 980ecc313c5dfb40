/* Makes requests of Prometheus remote write, byte by byte, so that they also check the .proto. */
#ifndef TESTS_SUPPORT_REMOTE_WRITE_H
#define TESTS_SUPPORT_REMOTE_WRITE_H

#include "server/base/bytes.h"

#include <stdint.h>

/* The NaN that says that a series has ended. */
double remote_stale_marker(void);

/* Each appends to a message: any field of bytes, and a label or a sample of a series. */
void remote_field(Bytes *message, int number, const void *data, size_t size);
void remote_label(Bytes *series, const char *name, const char *value);
void remote_sample(Bytes *series, int64_t milliseconds, double value);

/* Moves a series into a request, and leaves it zeroed. */
void remote_end_series(Bytes *request, Bytes *series);

/* Appends a series with one sample, as Prometheus sends them. `labels` are as in "a=1,b=2". */
void remote_series(Bytes *request, const char *labels, int64_t milliseconds, double value);

/* Replaces the request with its body. */
void remote_compress(Bytes *request);

#endif
