/* Numbers that name immutable objects in cache keys. Unlike an address, none is used again. */
#ifndef ENGINE_BASE_SERIAL_H
#define ENGINE_BASE_SERIAL_H

#include <stdint.h>

/* Any thread may call it. */
uint64_t serial_next(void);

#endif
