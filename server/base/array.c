#include "server/base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool array_resize(void *address, size_t count, size_t item_size, Error *error) {
    void *items;
    memcpy(&items, address, sizeof items);
    items = count <= SIZE_MAX / item_size ? realloc(items, (count ? count : 1) * item_size) : NULL;
    if (!items)
        return error_memory(error);
    memcpy(address, &items, sizeof items);
    return true;
}

bool array_grow(void *address, size_t *capacity, size_t needed, size_t item_size, Error *error) {
    size_t count = *capacity + *capacity / 2 + 64;
    count = count > needed ? count : needed;
    if (!array_resize(address, count, item_size, error))
        return false;
    *capacity = count;
    return true;
}

int array_compare_doubles(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

size_t array_count_below(const double *values, size_t count, double limit) {
    size_t low = 0, high = 1;
    for (; high < count && values[high - 1] < limit; high *= 2)
        low = high;
    for (high = high < count ? high : count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (values[middle] < limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
