#include "server/store/segments_form.h"

#include <stdlib.h>

void stored_segments_clear(StoredSegments *stored) {
    bytes_clear(&stored->manifest);
    content_clear(&stored->upload);
    for (size_t i = 0; i < stored->count; i++)
        bytes_clear(&stored->items[i].bytes);
    free(stored->items);
}
