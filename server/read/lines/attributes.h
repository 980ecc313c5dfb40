/* Gives the kept columns their types, and the lines their values. */
#ifndef SERVER_READ_LINES_ATTRIBUTES_H
#define SERVER_READ_LINES_ATTRIBUTES_H

#include "server/read/state/reading.h"

/* `pending_of_line` names, for each of the content's lines, the builder's line that it came from.
 */
bool attributes_finish(Reading *reading, const uint32_t *pending_of_line, Content *content);

#endif
