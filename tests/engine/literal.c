#include "tests/engine/literal.h"

#include "engine/colour/colormap.h"

#include <stdlib.h>
#include <string.h>

enum { MARGIN = 32 };
/* The planes of sums. Each cluster's density follows them. */
enum { XX, XY, YY, TX, TY, DENSITY, PLANES = DENSITY + 1 + CLUSTERS_MAX };

typedef struct {
    int64_t line; /* or -1 */
    double delta, distance;
    Point offset, tangent;
} Owner;

typedef struct {
    const Set *set;
    const Style *style;
    int width, height; /* with the margin */
    double *planes[PLANES], *level;
    Owner *owners;
} Sheet;

typedef struct {
    Point a, b;
} Segment;

typedef struct {
    int x, y;
    size_t order;
    Point tangent;
    double share; /* of its segment */
} Touch;

static Point pixel_of(const Sheet *sheet, uint32_t point) {
    const Lines *lines = &sheet->set->lines;
    Point pixel =
        view_to_pixel(&sheet->set->drawing.view, (Point){lines->x[point], lines->y[point]});
    return (Point){pixel.x + MARGIN, pixel.y + MARGIN};
}

/* A part with no length gives one segment of no length. */
static size_t segments_of(const Sheet *sheet, uint32_t line, Segment *segments) {
    const Lines *lines = &sheet->set->lines;
    size_t count = 0;
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
        size_t before = count;
        Point a = pixel_of(sheet, lines->first_point[part]);
        for (uint32_t i = lines->first_point[part] + 1; i < lines->first_point[part + 1]; i++) {
            Point b = pixel_of(sheet, i);
            if (a.x != b.x || a.y != b.y)
                segments[count++] = (Segment){a, b};
            a = b;
        }
        if (count == before)
            segments[count++] = (Segment){a, a};
    }
    return count;
}

static Point tangent_of(Segment s) {
    double length = hypot(s.b.x - s.a.x, s.b.y - s.a.y);
    return length > 0 ? (Point){(s.b.x - s.a.x) / length, (s.b.y - s.a.y) / length} : (Point){0, 0};
}

static void touch(Segment s, Bytes *touches) {
    Point tangent = tangent_of(s);
    bool steep = fabs(tangent.y) > fabs(tangent.x);
    Point a = steep ? (Point){s.a.y, s.a.x} : s.a, b = steep ? (Point){s.b.y, s.b.x} : s.b;
    double low = fmin(a.x, b.x), high = fmax(a.x, b.x), share = 1 / (floor(high) - floor(low) + 1);
    for (int u = (int)floor(low); u <= high; u++) {
        double nearest = fmax(low, fmin(u + 0.5, high));
        int v = (int)floor(high > low ? a.y + (b.y - a.y) * (nearest - a.x) / (b.x - a.x) : a.y);
        Touch one = {steep ? v : u, steep ? u : v, touches->size, tangent, share};
        assert_that(bytes_append(touches, &one, sizeof one), "out of memory");
    }
}

static int compare_touches(const void *first, const void *second) {
    const Touch *a = first, *b = second;
    return a->x != b->x ? a->x - b->x : a->y != b->y ? a->y - b->y : a->order < b->order ? -1 : 1;
}

static bool is_first(const Touch *touches, size_t i) {
    return i == 0 || touches[i].x != touches[i - 1].x || touches[i].y != touches[i - 1].y;
}

static int cluster_of(const Sheet *sheet, int64_t line) {
    return sheet->set->clusters ? sheet->set->clusters->of_line[line] : 0;
}

static void add_line(Sheet *sheet, uint32_t line, const Segment *segments, size_t count) {
    Bytes list = {0};
    for (size_t i = 0; i < count; i++)
        touch(segments[i], &list);
    Touch *touches = (Touch *)list.data;
    count = list.size / sizeof(Touch);
    assert_that(touches, "a line has a pixel");
    qsort(touches, count, sizeof(Touch), compare_touches);
    double in_column = 0;
    for (size_t i = 0, end = 0; i < count; i++) {
        Touch t = touches[i];
        if (i == end)
            for (in_column = 0; end < count && touches[end].x == t.x; end++)
                in_column += is_first(touches, end);
        if (t.x < 0 || t.x >= sheet->width || t.y < 0 || t.y >= sheet->height)
            continue;
        double first = is_first(touches, i), weights[] = {first, t.share, first / in_column};
        Point d = t.tangent;
        double sums[] = {d.x * d.x, d.x * d.y, d.y * d.y, d.x, d.y};
        int at = t.y * sheet->width + t.x;
        for (int plane = XX; plane <= TY; plane++)
            sheet->planes[plane][at] += first * sums[plane];
        sheet->planes[DENSITY][at] += weights[sheet->style->weight];
        sheet->planes[DENSITY + 1 + cluster_of(sheet, line)][at] += weights[sheet->style->weight];
    }
    bytes_clear(&list);
}

static double delta_of(const Sheet *sheet, uint32_t rank) {
    return fabs(rank - sheet->style->mu * (sheet->set->lines.count - 1));
}

static bool is_selected(const Sheet *sheet, uint32_t rank) {
    uint32_t ahead = 0, count = sheet->set->lines.count;
    for (uint32_t other = 0; other < count; other++)
        ahead += delta_of(sheet, other) < delta_of(sheet, rank) ||
                 (delta_of(sheet, other) == delta_of(sheet, rank) && other < rank);
    return ahead < floor(sheet->style->sigma * count + 0.5);
}

static void claim(Sheet *sheet, uint32_t line, Segment s) {
    double radius = sheet->style->kernel / 2.0,
           delta = delta_of(sheet, sheet->set->ranking->rank[line]);
    Point t = tangent_of(s);
    double length = hypot(s.b.x - s.a.x, s.b.y - s.a.y);
    int right = (int)fmin(sheet->width - 1, fmax(s.a.x, s.b.x) + radius);
    int bottom = (int)fmin(sheet->height - 1, fmax(s.a.y, s.b.y) + radius);
    for (int y = (int)fmax(0, fmin(s.a.y, s.b.y) - radius); y <= bottom; y++)
        for (int x = (int)fmax(0, fmin(s.a.x, s.b.x) - radius); x <= right; x++) {
            Point p = {x + 0.5 - s.a.x, y + 0.5 - s.a.y};
            double along = fmax(0, fmin(p.x * t.x + p.y * t.y, length));
            Point offset = {p.x - along * t.x, p.y - along * t.y};
            double distance = sqrt(offset.x * offset.x + offset.y * offset.y);
            Owner *owner = &sheet->owners[y * sheet->width + x];
            if (distance <= radius &&
                (owner->line < 0 || delta < owner->delta ||
                 (delta == owner->delta && distance < owner->distance - 1e-9)))
                *owner = (Owner){line, delta, distance, offset, length > 0 ? t : (Point){1, 0}};
        }
}

static void blur(const Sheet *sheet, double *plane, int taps) {
    int size = sheet->width * sheet->height, radius = taps / 2;
    double weights[2 * MARGIN] = {0}, total = 0, *copy = support_alloc((size_t)size, sizeof *copy);
    for (int i = -radius; i <= radius; i++)
        total += weights[i + radius] = exp(-i * i / (2 * pow(taps / 4.0, 2)));
    for (int pass = 0; pass < 2; pass++) {
        int step = pass ? sheet->width : 1;
        memcpy(copy, plane, size * sizeof *copy);
        for (int at = radius * step; at < size - radius * step; at++) {
            plane[at] = 0;
            for (int i = -radius; i <= radius; i++)
                plane[at] += weights[i + radius] / total * copy[at + i * step];
        }
    }
    free(copy);
}

static int compare_doubles(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static double share_up_to(const double *sorted, size_t count, double value) {
    size_t low = 0, high = count;
    while (low < high)
        if (sorted[(low + high) / 2] <= value * (1 + 1e-9))
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    return (double)low / (double)count;
}

static void find_levels(Sheet *sheet) {
    const double *density = sheet->planes[DENSITY];
    double *sorted = support_alloc((size_t)sheet->width * sheet->height, sizeof *sorted);
    size_t count = 0;
    for (int y = MARGIN; y < sheet->height - MARGIN; y++)
        for (int x = MARGIN; x < sheet->width - MARGIN; x++)
            if (density[y * sheet->width + x] > 0)
                sorted[count++] = density[y * sheet->width + x];
    assert_that(count, "the picture is empty");
    qsort(sorted, count, sizeof *sorted, compare_doubles);
    Scale scale = sheet->style->scale;
    double vmax = scale.vmax > 0 ? scale.vmax : sorted[count - 1];
    if (scale.kind == SCALE_AUTO)
        scale.exponent = fmax(0.3, fmin(log(0.15) / log(fmin(sorted[count / 2] / vmax, 0.99)), 1));
    for (int at = 0; at < sheet->width * sheet->height; at++)
        sheet->level[at] = scale.kind == SCALE_EQ_HIST ? share_up_to(sorted, count, density[at])
                           : scale.kind == SCALE_LOG
                               ? fmin(log1p(density[at]) / log1p(vmax), 1)
                               : pow(fmin(density[at] / vmax, 1), scale.exponent);
    free(sorted);
}

static int densest_cluster(const Sheet *sheet, int at) {
    int best = 0;
    for (int cluster = 1; cluster < CLUSTERS_MAX; cluster++)
        if (sheet->planes[DENSITY + 1 + cluster][at] >
            sheet->planes[DENSITY + 1 + best][at] * (1 + 1e-9))
            best = cluster;
    return best;
}

static Light light_at(const Sheet *sheet, int at) {
    int64_t line = sheet->owners[at].line;
    int cluster = line >= 0 ? cluster_of(sheet, line) : densest_cluster(sheet, at);
    Light light = sheet->set->clusters ? sheet->style->cluster_light[cluster] : sheet->style->light;
    return light.kind == LIGHT_MANUAL ? light : (Light){light.kind, 315, 60, 90};
}

static double intensity_at(const Sheet *sheet, int at) {
    const Owner *owner = &sheet->owners[at];
    double *const *sum = sheet->planes, b = sheet->style->kernel / 4.0;
    double slope = -exp(-pow(owner->distance / b, 2) / 2) / (b * b);
    Point g = {slope * owner->offset.x, slope * owner->offset.y}, d = owner->tangent;
    if (owner->line < 0) {
        g = (Point){(sheet->level[at + 1] - sheet->level[at - 1]) / 2,
                    (sheet->level[at + sheet->width] - sheet->level[at - sheet->width]) / 2};
        double angle = atan2(2 * sum[XY][at], sum[XX][at] - sum[YY][at]) / 2;
        double sign = cos(angle) * sum[TX][at] + sin(angle) * sum[TY][at] < 0 ? -1 : 1;
        d = (Point){sign * cos(angle), sign * sin(angle)};
    }
    Light light = light_at(sheet, at);
    double azimuth = atan2(d.y, d.x) * 180 / M_PI; /* a line to the right has its light at 0 */
    if (light.kind != LIGHT_ADAPTIVE)
        azimuth = light.azimuth +
                  fmax(-light.spread, fmin(remainder(azimuth - light.azimuth, 180), light.spread));
    azimuth *= M_PI / 180;
    double elevation = light.elevation * M_PI / 180, up = 1 / sheet->style->eta;
    return ((-g.x * sin(azimuth) + g.y * cos(azimuth)) * cos(elevation) + up * sin(elevation)) /
           sqrt(g.x * g.x + g.y * g.y + up * up);
}

static Rgb colour_at(const Sheet *sheet, int at, double image_min) {
    const Style *style = sheet->style;
    Colormap colormap = style->colormap;
    if (sheet->set->clusters)
        colormap_of_hue(style->cluster_hue[densest_cluster(sheet, at)], &colormap);
    Rgb c = colormap_at(&colormap, sheet->level[at]);
    double elevation = light_at(sheet, at).elevation * M_PI / 180, empty = sin(elevation);
    double s = style->eta * exp(-0.5) / (style->kernel / 4.0), intensity = intensity_at(sheet, at);
    double least =
        style->imin == IMIN_IMAGE ? image_min : (empty - s * cos(elevation)) / sqrt(1 + s * s);
    double shift = style->phi * fmin((empty - intensity) / (empty - least), 1);
    if (style->shading == SHADING_LAB) {
        Lab lab = lab_from_rgb(c);
        lab.l = fmax(0, fmin(lab.l + shift, 100));
        return colormap.single_hue ? lab_to_rgb_keeping_hue(lab) : lab_to_rgb(lab);
    }
    double factor = style->shading == SHADING_RGB    ? intensity
                    : style->shading == SHADING_NONE ? 1
                                                     : 1 + shift / 100;
    return (Rgb){c.r * factor, c.g * factor, c.b * factor};
}

static uint8_t to_byte(double value) {
    return (uint8_t)lrint(255 * fmax(0, fmin(value, 1)));
}

static Image paint(const Sheet *sheet) {
    Image image = {sheet->width - 2 * MARGIN, sheet->height - 2 * MARGIN, NULL};
    image.pixels = support_alloc((size_t)image.width * image.height, sizeof(Rgba));
    double least = 1;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < image.width * image.height; i++) {
            int at = (i / image.width + MARGIN) * sheet->width + i % image.width + MARGIN;
            if (sheet->planes[DENSITY][at] == 0) {
                image.pixels[i] = sheet->style->background;
            } else if (pass == 0) {
                least = fmin(least, intensity_at(sheet, at));
            } else {
                Rgb c = colour_at(sheet, at, least);
                image.pixels[i] = (Rgba){to_byte(c.r), to_byte(c.g), to_byte(c.b), 255};
            }
        }
    return image;
}

Image literal_draw(const Set *set) {
    const Style *style = &set->style;
    Sheet sheet = {.set = set,
                   .style = style,
                   .width = (int)set->drawing.view.width + 2 * MARGIN,
                   .height = (int)set->drawing.view.height + 2 * MARGIN};
    size_t size = (size_t)sheet.width * sheet.height;
    for (int plane = 0; plane < PLANES; plane++)
        sheet.planes[plane] = support_alloc(size, sizeof(double));
    sheet.level = support_alloc(size, sizeof(double));
    sheet.owners = support_alloc(size, sizeof(Owner));
    for (size_t at = 0; at < size; at++)
        sheet.owners[at].line = -1;
    Segment *segments = support_alloc(set->lines.point_count, sizeof *segments);
    for (uint32_t rank = 0; rank < set->lines.count; rank++) {
        uint32_t line = set->ranking->line[rank];
        if (style->only && !(style->only >> cluster_of(&sheet, line) & 1))
            continue;
        size_t count = segments_of(&sheet, line, segments);
        add_line(&sheet, line, segments, count);
        for (size_t i = is_selected(&sheet, rank) ? 0 : count; i < count; i++)
            claim(&sheet, line, segments[i]);
    }
    for (int plane = 0; plane <= DENSITY + (set->clusters ? set->clusters->count : 0); plane++) {
        blur(&sheet, sheet.planes[plane], style->kernel);
        if (plane < DENSITY && style->smooth)
            blur(&sheet, sheet.planes[plane], 2 * style->smooth + 1);
    }
    find_levels(&sheet);
    Image image = paint(&sheet);
    for (int plane = 0; plane < PLANES; plane++)
        free(sheet.planes[plane]);
    free(sheet.level);
    free(sheet.owners);
    free(segments);
    return image;
}
