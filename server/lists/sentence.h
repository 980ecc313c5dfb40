/* Says what is odd about a line, with figures. It holds none of the user's text. */
#ifndef SERVER_LISTS_SENTENCE_H
#define SERVER_LISTS_SENTENCE_H

#include "server/lists/oddity.h"

enum { SENTENCE_SIZE = 720 };

/* Returns `text`. */
const char *sentence_of(const Oddity *oddity, char text[SENTENCE_SIZE]);

#endif
