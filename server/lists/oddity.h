/* A finding as users get it: its reason in a word, and where its stretch lies in the data's units.
 */
#ifndef SERVER_LISTS_ODDITY_H
#define SERVER_LISTS_ODDITY_H

#include "engine/anomaly/anomaly.h"
#include "server/model/content.h"

typedef struct {
    const Content *content;
    const Finding *finding;
    uint32_t line, first, last; /* the points count from the first of all */
    const char *reason;
    double from, to; /* its x on a series and its times on a track, or NaN */
    Box box;         /* it has a width and a height */
} Oddity;

/* To five decimals, rounded down, so that it reaches the threshold only if the line is flagged. */
double oddity_score(const Finding *finding);

Oddity oddity_of(const Content *content, const Anomalies *anomalies, uint32_t line);

/* The lines that are nearest to it and are not flagged, nearest first. Returns how many. */
int oddity_nearest_normal(const Anomalies *anomalies, uint32_t line,
                          uint32_t nearest[FINDING_NEAREST]);

#endif
