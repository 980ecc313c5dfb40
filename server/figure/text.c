#include "server/figure/text.h"

#include <math.h>
#include <string.h>

#if defined(__SANITIZE_ADDRESS__)
/* Fontconfig keeps its tables for the life of the process, behind offsets that LeakSanitizer
 * cannot follow. */
const char *__lsan_default_suppressions(void);
__attribute__((weak)) const char *__lsan_default_suppressions(void) {
    return "leak:libfontconfig.so";
}
#endif

static const char ELLIPSIS[] = "…";

/* Past this many lines a line break is a space, which bounds the height of a page. */
enum { MOST_BREAKS = 8 };

/* On pixels, a line is set this many times as wide and then squeezed. */
enum { STRETCH = 3 };

/* Where the baseline lies in a line's box, from its top. */
static const double BASELINE = 0.78;

/* Reads one character and returns its length. Malformed UTF-8 gives U+FFFD for its first byte. */
static size_t decode(const unsigned char *text, uint32_t *code) {
    static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length = *text < 0x80 ? 1 : *text < 0xc0 ? 0 : *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    size_t read = 1;
    *code = length == 1 ? *text : *text & (0xffU >> length);
    for (; read < length && (text[read] & 0xc0) == 0x80; read++)
        *code = *code << 6 | (text[read] & 0x3fU);
    if (read == length && *code >= LEAST[length] && *code <= 0x10ffff)
        return length;
    *code = 0xfffd;
    return 1;
}

/* What is shown for a character that cannot be, or NULL. */
static const char *substitute(uint32_t code) {
    if (code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029)
        return "\n";
    if (code < 0x20 || (code >= 0x7f && code < 0xa0))
        return " ";
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    bool reserved = (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) == 0xfffe;
    return surrogate || reserved || code == 0xfffd ? "\xef\xbf\xbd" : NULL;
}

static size_t previous_character(const char *text, size_t at) {
    do
        at--;
    while (at > 0 && (text[at] & 0xc0) == 0x80);
    return at;
}

static size_t next_character(const char *text, size_t at) {
    do
        at++;
    while ((text[at] & 0xc0) == 0x80);
    return at;
}

void text_clean(const char *text, char clean[FIGURE_MAX_TEXT + 1]) {
    size_t size = 0;
    while (*text) {
        uint32_t code;
        size_t read = decode((const unsigned char *)text, &code);
        const char *shown = substitute(code);
        size_t length = shown ? strlen(shown) : read;
        if (size + length > FIGURE_MAX_TEXT) {
            while (size + strlen(ELLIPSIS) > FIGURE_MAX_TEXT)
                size = previous_character(clean, size);
            stpcpy(clean + size, ELLIPSIS);
            return;
        }
        memcpy(clean + size, shown ? shown : text, length);
        size += length;
        text += read + (code == '\r' && text[1] == '\n');
    }
    clean[size] = '\0';
}

static void use_font(cairo_t *cairo, Font font, double unit) {
    /* Unhinted metrics are the same in every format, and on every machine's font settings. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(cairo, TEXT_FAMILY, CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, font.size * unit);
}

double text_width(Canvas *canvas, const char *line, Font font) {
    cairo_text_extents_t extents;
    use_font(canvas->measurer, font, canvas->unit);
    cairo_text_extents(canvas->measurer, line, &extents);
    return extents.x_advance;
}

double text_height(const Canvas *canvas, Font font) {
    return ceil(font.size * canvas->unit * LINE_HEIGHT);
}

Box text_put(Canvas *canvas, const char *line, Font font, Point at, Align x, Align y) {
    double along = text_width(canvas, line, font), across = text_height(canvas, font);
    double width = font.turned ? across : along, height = font.turned ? along : across;
    double left = at.x - width * x / ALIGN_END, top = at.y - height * y / ALIGN_END;
    Box box = {left, top, left + width, top + height};
    CanvasItem *item = *line ? canvas_add(canvas, ITEM_TEXT, box, line, strlen(line) + 1) : NULL;
    if (item) {
        item->font = font;
        item->align = font.turned ? (Align)(ALIGN_END - y) : x;
    }
    return box;
}

Point text_anchor(const CanvasItem *item, Align align) {
    Box box = item->box;
    double width = box.x1 - box.x0, height = box.y1 - box.y0, share = (double)align / ALIGN_END;
    if (item->font.turned)
        return (Point){round(box.x0 + width * BASELINE), box.y1 - height * share};
    return (Point){box.x0 + width * share, round(box.y0 + height * BASELINE)};
}

void text_show(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item) {
    use_font(cairo, item->font, canvas->unit);
    cairo_move_to(cairo, 0, 0);
    cairo_show_text(cairo, item->data);
}

/* Averages each STRETCH pixels of a mask into one, and clears the rest. */
static void squeeze(cairo_surface_t *mask) {
    cairo_surface_flush(mask);
    int width = cairo_image_surface_get_width(mask), narrow = width / STRETCH;
    uint8_t *row = cairo_image_surface_get_data(mask);
    for (int y = 0; y < cairo_image_surface_get_height(mask); y++) {
        for (int x = 0; x < narrow; x++) {
            int sum = STRETCH / 2;
            for (int i = 0; i < STRETCH; i++)
                sum += row[x * STRETCH + i];
            row[x] = (uint8_t)(sum / STRETCH);
        }
        memset(row + narrow, 0, (size_t)(width - narrow));
        row += cairo_image_surface_get_stride(mask);
    }
    cairo_surface_mark_dirty(mask);
}

cairo_status_t text_show_finely(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item) {
    double room = text_height(canvas, item->font); /* around the baseline, for what overhangs */
    double length = item->font.turned ? item->box.y1 - item->box.y0 : item->box.x1 - item->box.x0;
    cairo_surface_t *mask = cairo_image_surface_create(
        CAIRO_FORMAT_A8, STRETCH * (int)(length + 2 * room), 2 * (int)room);
    cairo_t *wide = cairo_create(mask);
    cairo_scale(wide, STRETCH, 1);
    cairo_translate(wide, room, room);
    text_show(wide, canvas, item);
    cairo_status_t status = cairo_status(wide);
    cairo_destroy(wide);
    if (status == CAIRO_STATUS_SUCCESS) {
        squeeze(mask);
        cairo_mask_surface(cairo, mask, -room, -room);
    }
    cairo_surface_destroy(mask);
    return status;
}

/* How many bytes of the text's first line fit into `width`: at least one character, if any. */
static size_t fitting(Canvas *canvas, const char *text, Font font, double width) {
    size_t size = 0;
    while (text[size] && text[size] != '\n') {
        char character[8] = {0};
        size_t next = next_character(text, size);
        memcpy(character, text + size, next - size);
        width -= text_width(canvas, character, font);
        if (width < 0 && size > 0)
            break;
        size = next;
    }
    return size;
}

static void join_lines(char *text) {
    while ((text = strchr(text, '\n')))
        *text = ' ';
}

void text_shorten(Canvas *canvas, const char *text, Font font, double width,
                  char line[FIGURE_MAX_TEXT + 1]) {
    text_clean(text, line);
    join_lines(line);
    if (text_width(canvas, line, font) <= width)
        return;
    size_t size = fitting(canvas, line, font, width - text_width(canvas, ELLIPSIS, font));
    while (size + strlen(ELLIPSIS) > FIGURE_MAX_TEXT)
        size = previous_character(line, size);
    stpcpy(line + size, ELLIPSIS);
}

/* Copies the next line, broken at a space where there is one, and returns the rest. */
static char *take_line(Canvas *canvas, char *text, Font font, double width, char *line) {
    size_t size = fitting(canvas, text, font, width);
    if (text[size] && text[size] != '\n') {
        const char *space = memrchr(text, ' ', size + 1);
        size = space && space > text ? (size_t)(space - text) : size;
    }
    *(char *)mempcpy(line, text, size) = '\0';
    text += size + strspn(text + size, " ");
    return text + (*text == '\n');
}

void text_put_block(Canvas *canvas, const char *text, Font font, double width, Box box, Align align,
                    double gap) {
    char clean[FIGURE_MAX_TEXT + 1], line[FIGURE_MAX_TEXT + 1];
    text_clean(text, clean);
    int count = 0;
    double middle = font.turned ? (box.y0 + box.y1) / 2 : (box.x0 + box.x1) / 2;
    double reach = middle - (font.turned ? box.y0 : box.x0);
    for (char *rest = clean; *rest; count++) {
        rest = take_line(canvas, rest, font, width, line);
        reach = fmax(reach, text_width(canvas, line, font) / 2 + gap);
        if (count + 1 == MOST_BREAKS)
            join_lines(rest);
    }

    Box band = font.turned ? (Box){-INFINITY, middle - reach, INFINITY, middle + reach}
                           : (Box){middle - reach, -INFINITY, middle + reach, INFINITY};
    Box taken = canvas_occupied(canvas, box, band);
    double height = text_height(canvas, font);
    double offset = align == ALIGN_START
                        ? (font.turned ? taken.x1 : taken.y1) + gap
                        : (font.turned ? taken.x0 : taken.y0) - gap - count * height;
    char *rest = clean;
    for (int i = 0; i < count; i++) {
        rest = take_line(canvas, rest, font, width, line);
        if (font.turned)
            text_put(canvas, line, font, (Point){offset + i * height, middle}, ALIGN_START,
                     ALIGN_MIDDLE);
        else
            text_put(canvas, line, font, (Point){middle, offset + i * height}, ALIGN_MIDDLE,
                     ALIGN_START);
    }
}
