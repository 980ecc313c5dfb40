#include "server/read/table/plan.h"

bool plan_uses(const Plan *plan, int column) {
    for (int i = 0; i < plan->id_count; i++)
        if (plan->id[i] == column)
            return true;
    for (uint32_t low = 0, high = plan->value_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (plan->values[middle] == column)
            return true;
        if (plan->values[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return column == plan->x || column == plan->y || column == plan->geometry ||
           column == plan->end_x || column == plan->end_y ||
           time_columns_include(&plan->times, column);
}
