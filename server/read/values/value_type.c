#include "server/read/values/value_type.h"

#include "server/read/values/geometry.h"
#include "server/read/values/moment.h"
#include "server/read/values/number.h"

ValueType value_type(Cell cell, bool degrees) {
    Moment moment;
    cell = cell_trim(cell);
    if (cell.size == 0)
        return TYPE_MISSING;
    if (number_has_candidate(number_candidates(cell, degrees)))
        return TYPE_NUMBER;
    if (moment_parse(cell, &moment))
        return moment.has_date ? TYPE_DATE : TYPE_CLOCK;
    if (cell_is_missing(cell))
        return TYPE_MISSING;
    GeometryKind kind = geometry_kind(cell);
    return kind == HOLDS_POINT ? TYPE_POINT : kind == HOLDS_LINES ? TYPE_GEOMETRY : TYPE_TEXT;
}
