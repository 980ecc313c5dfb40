#include "engine/geometry/lines.h"

#include <stdlib.h>

void lines_clear(Lines *lines) {
    free(lines->first_part);
    free(lines->first_point);
    free(lines->x);
    free(lines->y);
    free(lines->time);
    *lines = (Lines){0};
}
