#include "engine/colour/highlight.h"

#include "engine/normals/contributors.h"

#include <math.h>

static uint8_t mix(uint8_t over, float over_weight, uint8_t under, float under_weight) {
    return (uint8_t)lrintf(((float)over * over_weight + (float)under * under_weight) /
                           (over_weight + under_weight));
}

void highlight_paint(const Style *style, const ContributorBlock *block, int top, int rows,
                     int width, Rgba *pixels, size_t stride) {
    float radius = (float)contributors_highlight_radius(style);
    Rgba accent = style->highlight_color;
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < width; x++) {
            if (block->key[top + y][x] == KEY_NONE)
                continue;
            int32_t ridge = block->ridge[top + y][x];
            float dx = (int8_t)ridge, dy = (int8_t)(ridge >> 8);
            float inside = radius * (1 - sqrtf(dx * dx + dy * dy) / 127);
            float over = fminf(inside, 1) * (float)accent.a / 255;
            if (over <= 0)
                continue;
            Rgba *pixel = &pixels[y * stride + x];
            float under = (1 - over) * (float)pixel->a / 255;
            *pixel =
                (Rgba){mix(accent.r, over, pixel->r, under), mix(accent.g, over, pixel->g, under),
                       mix(accent.b, over, pixel->b, under), (uint8_t)lrintf((over + under) * 255)};
        }
}
