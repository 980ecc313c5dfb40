#include "engine/geometry/open_pixels.h"

bool open_pixels_finish(OpenPixels *open, int height) {
    int32_t any = 0;
    for (int y = 0; y < height; y++)
        for (int i = 0; i < OPEN_SIDE / OPEN_STEP; i++) {
            int32_t *word = &open->rows[y][i];
            any |= *word = (int32_t)((word[0] & 0xffff) | (uint32_t)word[1] << OPEN_STEP);
        }
    return any;
}
