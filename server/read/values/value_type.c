#include "server/read/values/value_type.h"

#include "server/read/values/geometry.h"
#include "server/read/values/moment.h"
#include "server/read/values/number.h"

ValueType value_type(Cell cell, bool degrees) {
    Moment moment;
    cell = cell_trim(cell);
    if (cell.size == 0)
        return TYPE_MISSING;
    if (readings_exist(number_readings(cell, degrees)))
        return TYPE_NUMBER;
    if (moment_parse(cell, &moment))
        return moment.has_date ? TYPE_DATE : TYPE_CLOCK;
    if (cell_is_missing(cell))
        return TYPE_MISSING;
    return geometry_type(cell);
}
