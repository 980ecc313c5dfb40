/* The lengths of recent answers, by their ETags. A 304 may state only the length that the 200 would
 * have (RFC 9110, 8.6), which is not worth drawing a picture for. Any thread may use it. */
#ifndef SERVER_HTTP_LENGTHS_H
#define SERVER_HTTP_LENGTHS_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

enum { LENGTHS_SLOTS = 1 << 16 };

/* It starts zeroed. A slot holds 32 bits of a tag's hash, and a length. */
typedef struct {
    _Atomic uint64_t slots[LENGTHS_SLOTS];
} Lengths;

/* `host` may be NULL. An answer that holds links has another length under another host. */
void lengths_note(Lengths *lengths, const char *host, const char *tag, size_t length);

/* 0 if it is not known. */
size_t lengths_find(const Lengths *lengths, const char *host, const char *tag);

#endif
