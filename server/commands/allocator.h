/* Bounds the freed memory that the allocator keeps, which no budget counts.
 *
 * Reusing it is much faster than touching fresh pages, but each of glibc's arenas keeps as much as
 * it ever held. Left alone, that came to 386 MB under --work-mb 256. So freed memory may fill what
 * work leaves of its budget, and goes back to the system when work needs the room. */
#ifndef SERVER_COMMANDS_ALLOCATOR_H
#define SERVER_COMMANDS_ALLOCATOR_H

#include <stdint.h>

/* The part of --work-mb that is left for work. */
uint64_t allocator_room_for_work(uint64_t work_bytes);

/* Call it once, before the threads start that do the work. */
void allocator_limit(uint64_t work_bytes, int threads);

/* Comes before work that will take `starting` bytes. `granted` is for all work, that included, and
 * `cached` is what the other budgets count. Any thread may call it. */
void allocator_make_room(uint64_t starting, uint64_t granted, uint64_t cached);

/* Gives back all that it can. */
void allocator_trim(void);

#endif
