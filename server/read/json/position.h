/* One point of a JSON line, while it is being read: [x, y] or {"x": 1, "y": 2}. */
#ifndef SERVER_READ_JSON_POSITION_H
#define SERVER_READ_JSON_POSITION_H

#include "server/read/json/events.h"
#include "server/read/json/item.h"

/* Set the timeline's form and order, and zero the rest. */
typedef struct {
    Point at;
    double time;        /* beside its x and y, or NaN */
    bool has_time;      /* it has a key and a value for one, readable or not */
    uint32_t count;     /* of the values in a list */
    bool any_value;     /* other than null */
    int x_rank, y_rank; /* of the keys in an object that gave them */
    char x_text[64];
    uint32_t x_size;
    Timeline timeline; /* for an x that is a date */
    bool any_number;   /* as an x, in the whole file */
} Position;

static inline void position_reset(Position *position) {
    position->at = (Point){NAN, NAN};
    position->time = NAN;
    position->count = 0;
    position->any_value = position->has_time = false;
    position->x_rank = position->y_rank = 0;
}

bool position_add(Position *position, Item *item, Event event, Cell text);
bool position_add_member(Position *position, Item *item, Cell key, Event event, Cell text);

/* Gives the point to the item's line, or a break if it lacks a value. */
bool position_end(Position *position, Item *item);

/* Fails with the number of the item, followed by `complaint`. */
bool position_refuse(const Item *item, const char *complaint);

/* After the last one. */
bool position_finish(Position *position, Reading *reading);

#endif
