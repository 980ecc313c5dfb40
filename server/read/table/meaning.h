/* What the name of a column says about its use. Letter case, punctuation and units in brackets
 * make no difference, so lineId, LINE_ID and "Line id" are the same name. */
#ifndef SERVER_READ_TABLE_MEANING_H
#define SERVER_READ_TABLE_MEANING_H

#include "server/read/base/cell.h"

typedef enum {
    ROLE_NONE,
    ROLE_LONGITUDE,
    ROLE_LATITUDE,
    ROLE_X,
    ROLE_Y,
    ROLE_TIME,
    ROLE_ID,
    ROLE_VALUE,
    ROLE_INDEX, /* numbers the rows */
    ROLE_STEP,  /* counts time in some unit: frame, week */
    /* The parts of a date, in this order. Alone, each is a step. */
    ROLE_YEAR,
    ROLE_MONTH,
    ROLE_DAY,
    ROLE_HOUR,
    ROLE_MINUTE,
    ROLE_SECOND,
} Role;

/* The ranks of most roles. */
enum { RANK_HINT = 1, RANK_WORD, RANK_EXACT };

/* The ranks of ids. From ID_SUFFIX up, the name says outright that it is one. */
enum {
    ID_HINT = 1, /* code, label */
    ID_NOUN,     /* station, name */
    ID_SUFFIX,   /* event_id */
    ID_THING,    /* mmsi, ticker, vessel_id */
    ID_PLAIN,    /* id */
    ID_LINE,     /* track_id */
};

/* The least rank of a value that is plainly the one to draw. */
enum { VALUE_PLAIN = 90 };

typedef enum { END_NONE, END_ORIGIN, END_DESTINATION } End;

typedef struct {
    Role role;
    int rank;          /* among the names of that role, higher is surer */
    End end;           /* as in pickup_longitude */
    bool says_date;    /* so its numbers may be days */
    double per_second; /* a unit of time in the name, or 0 */
} Meaning;

Meaning meaning_of(Cell text);

/* Whether two names are the same but for letter case and punctuation. */
bool meaning_same_name(Cell a, Cell b);

#endif
