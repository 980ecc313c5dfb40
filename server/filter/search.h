/* Finds lines whose id, group or text attributes contain some text, in any letter case. */
#ifndef SERVER_FILTER_SEARCH_H
#define SERVER_FILTER_SEARCH_H

#include "server/model/content.h"

/* Clears the byte of each line that does not. False when out of memory. */
bool search_lines(const Content *content, const char *wanted, uint8_t *listed);

#endif
