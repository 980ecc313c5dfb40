#include "engine/drawing/clustering.h"

#include "engine/base/serial.h"

#include <stdlib.h>

Clusters *clusters_create(uint32_t line_count) {
    Clusters *clusters = calloc(1, sizeof *clusters);
    uint8_t *of_line = calloc(line_count ? line_count : 1, 1);
    if (clusters && of_line) {
        *clusters =
            (Clusters){.serial = serial_next(), .line_count = line_count, .of_line = of_line};
        return clusters;
    }
    free(clusters);
    free(of_line);
    return NULL;
}

void clusters_destroy(Clusters *clusters) {
    if (clusters)
        free(clusters->of_line);
    free(clusters);
}
