/* Sends requests to a daemon that runs under tests/store/inject.so, with a fault armed. */
#ifndef TESTS_SUPPORT_FAULTS_H
#define TESTS_SUPPORT_FAULTS_H

#include "tests/store/inject.h"
#include "tests/support/daemon.h"

/* The state that is shared with the daemon, which is to be started with LINELIGHT_FAULTS=faults. */
Faults *faults_map(Daemon *daemon);
void faults_unmap(Faults *faults);

/* As daemon_try, with inject.so preloaded to follow those faults. */
int faults_try_daemon(Daemon *daemon, const char *const *flags);

/* Sends a request on a connection that is already open, with the fault at this chance. The status
 * is 0 where the connection was dropped. */
Reply faults_call(Daemon *daemon, Faults *faults, const Call *call, FaultKind kind, long chance);

#endif
