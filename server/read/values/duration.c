#include "server/read/values/duration.h"

#include "server/read/values/number.h"

bool duration_parse(Cell cell, double *seconds) {
    static const double UNITS[] = {0.001, 1, 1, 60, 60, 3600, 86400, 7 * 86400};
    const char *at = cell.text, *end = at + cell.size;
    for (*seconds = 0; at < end;) {
        double count;
        const char *unit = is_digit(*at) ? number_scan(at, end, &count) : NULL;
        if (!unit)
            return false;
        for (at = unit; at < end && is_letter(*at);)
            at++;
        int index = cell_index((Cell){unit, (uint32_t)(at - unit)}, "ms s sec m min h d w");
        /* Elsewhere a capital M is a month. */
        if (index < 0 || *unit == 'M')
            return false;
        *seconds += count * UNITS[index];
    }
    return *seconds > 0 && isfinite(*seconds);
}
