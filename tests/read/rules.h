/* What the tests and the fuzz targets of the readers share. Nothing here needs cmocka. */
#ifndef TESTS_READ_RULES_H
#define TESTS_READ_RULES_H

#include "server/read/read.h"

/* Options as in "layout=rows&group=1", with no escapes. They point into `query`, which is cut up.
 * "remote_write" sets is_remote_write. Other names that are no option are passed over. */
ReadOptions rules_parse_options(char *query);

/* The first promise of content.h and lines.h that the content breaks, or NULL. */
const char *rules_check_content(const Content *content);

/* The same for a refusal. */
const char *rules_check_error(const Error *error);

/* Whether the lines, ids and groups are the same, bit for bit. */
bool rules_same_lines(const Content *a, const Content *b);

/* Whether the same lines also have the same times and attributes. */
bool rules_same_kept(const Content *a, const Content *b);

/* Reads from memory in pieces of at most `piece` bytes. */
bool rules_read_in_pieces(const void *data, size_t size, size_t piece, const ReadOptions *options,
                          Content *content, Error *error);

#endif
