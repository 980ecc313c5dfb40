#include "server/filter/filter.h"

#include <string.h>

bool filter_write_key(const Filter *filter, Bytes *key) {
    if (filter->where)
        bytes_format(key, "&where=%zu:%s", strlen(filter->where), filter->where);
    if (filter->has_from)
        bytes_format(key, "&from=%a", filter->from);
    if (filter->has_to)
        bytes_format(key, "&to=%a", filter->to);
    for (const FilterBox *at = filter->boxes; at < filter->boxes + filter->box_count; at++)
        bytes_format(key, "&%s=%a,%a,%a,%a", at->avoid ? "avoid" : "through", at->box.x0,
                     at->box.y0, at->box.x1, at->box.y1);
    return !key->failed;
}
