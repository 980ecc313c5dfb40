#include "engine/geometry/lines.h"

#include <stdlib.h>

bool lines_x_rises(const Lines *lines) {
    bool falls = false;
    for (uint32_t line = 0; line < lines->count && !falls; line++)
        for (uint32_t i = lines_start(lines, line) + 1, end = lines_start(lines, line + 1); i < end;
             i++)
            falls |= lines->x[i] < lines->x[i - 1];
    return !falls;
}

void lines_clear(Lines *lines) {
    free(lines->first_part);
    free(lines->first_point);
    free(lines->x);
    free(lines->y);
    free(lines->time);
    *lines = (Lines){0};
}
