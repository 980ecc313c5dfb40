#include "server/read/json/position.h"

#include <inttypes.h>
#include <stdio.h>

/* How many of the keys for x are names of a time. */
enum { TIME_KEYS = 6 };

bool position_refuse(const Item *item, const char *complaint) {
    uint64_t before = item->features > item->lines ? item->features : item->lines + item->records;
    return error_set(item->reading->error, ERROR_UNREADABLE, "%s %" PRIu64 " of the JSON %s",
                     item->is_feature || item->features ? "Feature" : "Line", before + 1,
                     complaint);
}

static bool read_coordinate(Position *position, Item *item, bool is_x, Event event, Cell text) {
    double *value = is_x ? &position->at.x : &position->at.y;
    if (number_plain(event == EVENT_NUMBER ? text : cell_trim(text), value)) {
        *value = isfinite(*value) ? *value : NAN;
        position->any_number |= is_x;
        return true;
    }
    *value = NAN;
    if (cell_is_missing(text) ||
        (is_x && timeline_read(&position->timeline, NULL, text, item->reading->builder.count,
                               value) == VALUE_OK))
        return true;
    char complaint[160];
    snprintf(complaint, sizeof complaint, "has \"%.*s\" for %s.", CELL_SHOWN(text),
             is_x ? "an x, which must be a number or a date" : "a y, which must be a number");
    return position_refuse(item, complaint);
}

bool position_add(Position *position, Item *item, Event event, Cell text) {
    position->any_value |= event != EVENT_NULL;
    uint32_t place = position->count++;
    /* kepler.gl puts the time after the height. Others put a measure there, which is smaller. */
    if (place == 3 && timeline_is_unix(times_read(text)))
        position->time = times_read(text);
    return place >= 2 || read_coordinate(position, item, place == 0, event, text);
}

bool position_add_member(Position *position, Item *item, Cell key, Event event, Cell text) {
    /* In rising order, so that a time is x only where nothing else is. */
    int x_rank = cell_index(key, "t ts timestamp datetime date time x lon lng long longitude") + 1;
    int y_rank = x_rank ? 0 : cell_index(key, "v val value y lat latitude") + 1;
    if (x_rank > 0 && x_rank <= TIME_KEYS && isnan(position->time)) {
        position->time = times_read(text);
        position->has_time |= !isnan(position->time) || !cell_is_missing(text);
    }
    if (x_rank <= position->x_rank && y_rank <= position->y_rank)
        return true;
    if (y_rank > 4)
        item->reading->traits.degrees = DEGREES_YES;
    *(x_rank ? &position->x_rank : &position->y_rank) = x_rank + y_rank;
    if (y_rank)
        return read_coordinate(position, item, false, event, text);
    /* It is read at the end, since a better key may follow. */
    text = cell_cut(text, sizeof position->x_text);
    memcpy(position->x_text, text.text, text.size);
    position->x_size = text.size;
    return true;
}

bool position_end(Position *position, Item *item) {
    Reading *reading = item->reading;
    if (position->x_rank && !read_coordinate(position, item, true, EVENT_TEXT,
                                             (Cell){position->x_text, position->x_size}))
        return false;
    Point at = position->at;
    double time = position->x_rank && position->x_rank <= TIME_KEYS ? NAN : position->time;
    item->times.unreadable += position->has_time && position->x_rank > TIME_KEYS && isnan(time);
    position_reset(position);
    return reading_add_timed(reading, item->line, at, time);
}

bool position_finish(Position *position, Reading *reading) {
    Timeline *timeline = &position->timeline;
    if (!timeline->any_date && !timeline->any_bare_clock)
        return true;
    if (position->any_number)
        return error_set(
            reading->error, ERROR_UNREADABLE,
            "Some points have a date for x, and some a number. Write them all one way.");
    reading->traits.dates.merged = timeline->merged;
    return timeline_finish(timeline, reading->builder.x, reading->builder.count, true,
                           &reading->traits.x_is_time, &reading->report, reading->error);
}
