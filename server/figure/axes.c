#include "server/figure/axes.h"

#include "server/figure/text.h"

#include <math.h>

/* In units. Labels stand more than half a line from the box, so those of two sides cannot meet
 * at a corner. */
enum { TICK_LENGTH = 5, MINOR_LENGTH = 3, LABEL_OFFSET = 9, LEAST_WRAP = 220 };
enum { KEY_STROKE = 22, KEY_GAP = 6, KEY_SPACING = 20 };

static const Font TICK_FONT = {.size = SIZE_TICK};

static double label_width(void *canvas, const char *label) {
    return text_width(canvas, label, TICK_FONT);
}

static double label_height(void *canvas, const char *label) {
    (void)label;
    return text_height(canvas, TICK_FONT);
}

/* The point `out` pixels outside the box, and `place` pixels along the side from its low end. */
static Point beside(Box box, Side side, double place, double out) {
    if (side == SIDE_BOTTOM)
        return (Point){box.x0 + place, box.y1 + out};
    return (Point){side == SIDE_LEFT ? box.x0 - out : box.x1 + out, box.y1 - place};
}

static void put_mark(Canvas *canvas, Box box, Side side, double place, double length) {
    Pen pen = canvas_pen(canvas, 0.7);
    double frame = canvas_pen_width(canvas, pen);
    /* A mark at an end continues the frame. */
    if (place < frame / 2)
        place = -frame / 2;
    else if (place > (side == SIDE_BOTTOM ? box.x1 - box.x0 : box.y1 - box.y0) - frame / 2)
        place = round(place) + frame / 2;
    canvas_rule(canvas, beside(box, side, place, frame),
                beside(box, side, place, frame + round(length * canvas->unit)), pen);
}

/* The marks at 2 to 9 of each decade are how a reader knows a log axis. */
static void put_minor_marks(Canvas *canvas, Box box, Side side, const Axis *axis) {
    double decade = axis->length / (axis->high - axis->low);
    if (axis->high - axis->low < 1 || decade < 8 * canvas->unit)
        return;
    int leads = decade < 40 * canvas->unit ? 1 : 9;
    for (int exponent = (int)floor(axis->low); exponent <= axis->high; exponent++)
        for (int lead = 1; lead <= leads; lead++) {
            double place = axis_place(axis, decimal_value((Decimal){lead, exponent}));
            if (place >= 0 && place <= axis->length)
                put_mark(canvas, box, side, place, MINOR_LENGTH);
        }
}

void axes_put(Canvas *canvas, Box box, Side side, Axis axis, Ticks *ticks) {
    bool level = side == SIDE_BOTTOM;
    axis.length = level ? box.x1 - box.x0 : box.y1 - box.y0;
    axis.spacing = (level ? 68 : 44) * canvas->unit;
    axis.gap = (level ? 14 : 3) * canvas->unit;
    axis.extent = level ? label_width : label_height;
    axis.context = canvas;
    ticks_choose(&axis, ticks);
    if (axis.kind == AXIS_LOG)
        put_minor_marks(canvas, box, side, &axis);
    for (const Tick *tick = ticks->at; tick < ticks->at + ticks->count; tick++) {
        put_mark(canvas, box, side, tick->place, TICK_LENGTH);
        Point at = beside(box, side, tick->place, ceil(LABEL_OFFSET * canvas->unit));
        if (level) {
            at.y = text_put(canvas, tick->label, TICK_FONT, at, ALIGN_MIDDLE, ALIGN_START).y1;
            text_put(canvas, tick->period, TICK_FONT, at, ALIGN_MIDDLE, ALIGN_START);
        } else {
            text_put(canvas, tick->label, TICK_FONT, at,
                     side == SIDE_LEFT ? ALIGN_END : ALIGN_START, ALIGN_MIDDLE);
        }
    }
}

static double wrap_width(const Canvas *canvas, double length) {
    return fmax(length, LEAST_WRAP * canvas->unit);
}

void axes_label(Canvas *canvas, Box box, Side side, const char *text) {
    if (!text)
        return;
    Font font = {.size = SIZE_LABEL, .turned = side != SIDE_BOTTOM};
    double length = font.turned ? box.y1 - box.y0 : box.x1 - box.x0;
    text_put_block(canvas, text, font, wrap_width(canvas, length), box,
                   side == SIDE_LEFT ? ALIGN_END : ALIGN_START, 6 * canvas->unit);
}

void axes_title(Canvas *canvas, Box box, const char *text) {
    if (!text)
        return;
    text_clean(text, canvas->title);
    text_put_block(canvas, text, (Font){.size = SIZE_TITLE, .bold = true},
                   wrap_width(canvas, box.x1 - box.x0), box, ALIGN_END, 10 * canvas->unit);
}

static void put_entry(Canvas *canvas, const KeyEntry *entry, Point at) {
    Point end = {at.x + round(KEY_STROKE * canvas->unit), at.y};
    canvas_rule(canvas, at, end, entry->pen);
    end.x += KEY_GAP * canvas->unit;
    text_put(canvas, entry->name, TICK_FONT, end, ALIGN_START, ALIGN_MIDDLE);
}

/* Fills each column's left edge, and returns the width of them all. */
static double set_columns(const double *widths, int count, int columns, double *lefts) {
    double total = 0;
    for (int column = 0; column < columns; column++) {
        double widest = 0;
        for (int i = column; i < count; i += columns)
            widest = fmax(widest, widths[i]);
        lefts[column] = total;
        total += widest;
    }
    return total;
}

void axes_key(Canvas *canvas, Box box, const KeyEntry *entries, int count) {
    if (count < 1)
        return;
    double widths[KEY_MAX_ENTRIES], lefts[KEY_MAX_ENTRIES], spacing = KEY_SPACING * canvas->unit,
                                                            width;
    for (int i = 0; i < count; i++)
        widths[i] =
            (KEY_STROKE + KEY_GAP) * canvas->unit + label_width(canvas, entries[i].name) + spacing;
    int rows = 0, columns;
    do {
        rows++;
        columns = (count + rows - 1) / rows;
        width = set_columns(widths, count, columns, lefts) - spacing;
    } while (columns > 1 && width > wrap_width(canvas, box.x1 - box.x0));
    double pitch = text_height(canvas, TICK_FONT) + round(4 * canvas->unit);
    Point at = {0, round(canvas_bounds(canvas).y1 + 8 * canvas->unit - pitch / 2)};
    for (int i = 0; i < count; i++) {
        at.x = round((box.x0 + box.x1 - width) / 2 + lefts[i % columns]);
        at.y += i % columns ? 0 : pitch;
        put_entry(canvas, &entries[i], at);
    }
}
