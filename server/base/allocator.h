/* Settings of the C library's allocator that suit pictures and large datasets. */
#ifndef SERVER_BASE_ALLOCATOR_H
#define SERVER_BASE_ALLOCATOR_H

/* Call it first in main. glibc takes its setting for huge pages from the environment alone, so this
 * may start the program again, as the same process with the same arguments. It does nothing where
 * GLIBC_TUNABLES is already set, even to nothing. */
void allocator_tune(char **argv);

#endif
