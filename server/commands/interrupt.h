/* Turns SIGINT, SIGTERM and SIGHUP into a request to stop, so that a command can remove its
 * unfinished files. */
#ifndef SERVER_COMMANDS_INTERRUPT_H
#define SERVER_COMMANDS_INTERRUPT_H

#include "engine/base/error.h"

/* From here on they end a blocked read or write with EINTR. A second one kills at once. */
void interrupt_catch(void);

bool interrupt_pending(void);

/* Fails with ERROR_CANCELLED if one came. */
bool interrupt_check(Error *error);

/* Dies of the signal, if one came, as the calling shell expects. */
void interrupt_release(void);

#endif
