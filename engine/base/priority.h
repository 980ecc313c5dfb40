/* How long work gives way to quick work on the same cores. Both functions are only hints. They
 * apply to the calling thread, and to those that it starts afterwards. */
#ifndef ENGINE_BASE_PRIORITY_H
#define ENGINE_BASE_PRIORITY_H

/* For threads that should run as soon as they wake. Their share of a core stays the same. */
void priority_quicken(void);

/* For long work. It cannot be undone, so call it once. */
void priority_lower(void);

#endif
