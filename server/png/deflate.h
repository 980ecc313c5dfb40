/* The pieces of a zlib stream that are compressed apart and then joined, through ISA-L where it
 * was found and zlib otherwise. */
#ifndef SERVER_PNG_DEFLATE_H
#define SERVER_PNG_DEFLATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most that `size` bytes can become. */
size_t deflate_bound(size_t size);

/* Writes deflate blocks that end on a byte and refer to nothing before them. Only the `last` piece
 * ends the stream. Returns their size, or 0 when out of memory. */
size_t deflate_piece(const uint8_t *data, size_t size, bool last, uint8_t *out);

uint32_t deflate_adler(const uint8_t *data, size_t size);

#endif
