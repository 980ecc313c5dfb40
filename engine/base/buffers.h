/* Working memory that is kept between pictures. Fresh pages cost more to fault in than to draw
 * on, and the sizes asked for repeat, so a bounded stock of returned buffers is handed out again.
 * Any thread may take or give. */
#ifndef ENGINE_BASE_BUFFERS_H
#define ENGINE_BASE_BUFFERS_H

#include <stddef.h>

/* Aligned to 64 bytes, with undefined contents. NULL when out of memory. */
void *buffer_take(size_t size);

/* `size` is what the buffer was taken with. Accepts NULL. */
void buffer_give(void *buffer, size_t size);

#endif
