/* The memory of a running daemon, as the kernel counts it. */
#ifndef TESTS_DAEMON_MEMORY_H
#define TESTS_DAEMON_MEMORY_H

#include "tests/support/daemon.h"

/* A sanitizer multiplies memory, so no bound can be checked under one. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { MEMORY_IS_PLAIN = false };
#else
enum { MEMORY_IS_PLAIN = true };
#endif

/* "VmRSS:" is what is resident now, and "VmHWM:" the most that ever was. */
long memory_mb(const Daemon *daemon, const char *field);

#endif
