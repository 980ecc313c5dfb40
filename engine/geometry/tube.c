#include "engine/geometry/tube.h"

static double step_of(float low, float high) {
    return ((double)high - low) / TUBE_STEPS;
}

static int32_t pack_range(float from, float to, float low, double step) {
    uint32_t first = (uint32_t)clamp(((double)from - low) / step, 0, TUBE_STEPS);
    uint32_t last = (uint32_t)clamp(((double)to - low) / step + 1, 0, TUBE_STEPS);
    return (int32_t)(first | last << 16);
}

Tube tube_of_boxes(const IndexBox *boxes) {
    Tube tube = {.bounds = boxes[0]};
    for (int i = 1; i < RUN_POINTS; i++)
        tube.bounds = index_join(boxes[i], tube.bounds);
    const IndexBox all = tube.bounds;
    for (int i = 0; i < RUN_POINTS; i++) {
        tube.x[i] = pack_range(boxes[i].x0, boxes[i].x1, all.x0, step_of(all.x0, all.x1));
        tube.y[i] = pack_range(boxes[i].y0, boxes[i].y1, all.y0, step_of(all.y0, all.y1));
    }
    return tube;
}

void tube_boxes(const Tube *tube, Box *boxes) {
    const IndexBox all = tube->bounds;
    double across = step_of(all.x0, all.x1), up = step_of(all.y0, all.y1);
    for (int i = 0; i < RUN_POINTS; i++) {
        uint32_t x = (uint32_t)tube->x[i], y = (uint32_t)tube->y[i];
        boxes[i] = (Box){all.x0 + (x & 0xffff) * across, all.y0 + (y & 0xffff) * up,
                         all.x0 + (x >> 16) * across, all.y0 + (y >> 16) * up};
    }
}
