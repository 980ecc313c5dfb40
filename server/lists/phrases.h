/* The figures, times and places in the sentence about a finding. */
#ifndef SERVER_LISTS_PHRASES_H
#define SERVER_LISTS_PHRASES_H

#include "server/lists/oddity.h"

typedef struct {
    char text[112];
} Phrase;

/* To three digits, or as many more as tell it from `beside`. */
Phrase phrase_number(double value, double beside);

/* A share from 0 to 1, as a percentage. */
Phrase phrase_share(double share);

/* Each of these starts with a space. The first is "from 10:00 to 14:00", "at 10:05" or
 * "throughout", and the second gives the start alone. */
Phrase phrase_when(const Oddity *oddity);
Phrase phrase_start(const Oddity *oddity);
Phrase phrase_place(const Oddity *oddity);

/* Of a track's stretch, with its unit if it has one. */
Phrase phrase_length(const Oddity *oddity);

#endif
