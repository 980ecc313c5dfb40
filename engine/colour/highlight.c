#include "engine/colour/highlight.h"

#include <math.h>

/* The context's opacity starts at that of a lone line and rises with each doubling of the density,
 * so tiles need no common scale. */
static const float CONTEXT_LONE = 0.14F, CONTEXT_PER_DOUBLING = 0.035F;

double highlight_radius(const Style *style, StrokeKind kind) {
    return kind == STROKE_STRETCH ? style->kernel / 2.0 + 1 : fmax(style->kernel / 2.0, 1.25);
}

static uint8_t mix(uint8_t over, float over_weight, uint8_t under, float under_weight) {
    return (uint8_t)lrintf(((float)over * over_weight + (float)under * under_weight) /
                           (over_weight + under_weight));
}

Rgba highlight_over(Rgba pixel, Rgba colour, float over) {
    if (over <= 0)
        return pixel;
    float under = (1 - over) * (float)pixel.a / 255;
    return (Rgba){mix(colour.r, over, pixel.r, under), mix(colour.g, over, pixel.g, under),
                  mix(colour.b, over, pixel.b, under), (uint8_t)lrintf((over + under) * 255)};
}

void highlight_paint(const Style *style, StrokeKind kind, const ContributorBlock *block,
                     PaintedRows rows) {
    float radius = (float)highlight_radius(style, kind);
    float opacity = kind == STROKE_FLAGGED ? FLAGGED_OPACITY : 1;
    Rgba accent = style->highlight_color;
    for (int y = 0; y < rows.rows; y++)
        for (int x = 0; x < rows.width; x++) {
            if (block->key[rows.top + y][x] == KEY_NONE)
                continue;
            int32_t ridge = block->ridge[rows.top + y][x];
            float dx = (int8_t)ridge, dy = (int8_t)(ridge >> 8);
            float inside = radius * (1 - sqrtf(dx * dx + dy * dy) / 127);
            float over = fminf(inside, 1) * (float)accent.a / 255 * opacity;
            Rgba *pixel = &rows.pixels[y * rows.stride + x];
            if (!rows.blends)
                *pixel = highlight_over(*pixel, accent, over);
            else if (over > 0)
                pixel->r = rows.blends->accent[pixel->r][lrintf(over * BLEND_ACCENT_STEPS)];
        }
}

void highlight_paint_context(const DensityBlock *context, const DensityBlock *own,
                             PaintedRows rows) {
    for (int y = 0; y < rows.rows; y++)
        for (int x = 0; x < rows.width; x++) {
            float density = context->density[rows.top + y + 1][x + 1];
            if (density <= 0 || (own && own->density[rows.top + y + 1][x + 1] > 0))
                continue;
            float over =
                CONTEXT_LONE * fminf(2 * density, 1) + CONTEXT_PER_DOUBLING * log2f(1 + density);
            over = fminf(over, CONTEXT_MOST);
            Rgba *pixel = &rows.pixels[y * rows.stride + x];
            if (rows.blends)
                pixel->r = rows.blends->context[lrintf(over / CONTEXT_MOST * BLEND_CONTEXT_STEPS)];
            else
                *pixel = highlight_over(*pixel, CONTEXT_GREY, over);
        }
}
