#include "server/figure/text.h"

#include "server/figure/painter.h"
#include "server/figure/widths.h"

#include <math.h>
#include <string.h>

static const char ELLIPSIS[] = "…";

/* Past this many lines a line break is a space, which bounds the height of a page. */
enum { MOST_BREAKS = 8 };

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

double text_width(Canvas *canvas, const char *line, Font font) {
    double size = font.size * canvas->unit, width = 0;
    if (!canvas->unmeasured.kind && !widths_find(line, size, font.bold, &width) &&
        painter_measure(line, font, canvas->unit, &width, &canvas->unmeasured))
        widths_keep(line, size, font.bold, width);
    return width;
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

/* How many bytes of the text's first line fit into `width`: at least one character, if any. The
 * width of a letter depends on its neighbours, so whole beginnings are measured. */
static size_t fitting(Canvas *canvas, const char *text, Font font, double width) {
    size_t high = strcspn(text, "\n"), low = high ? next_character(text, 0) : 0;
    for (size_t size = high; low < high;
         size = low < high ? next_character(text, (low + high) / 2) : low) {
        char start[FIGURE_MAX_TEXT + 1];
        *(char *)mempcpy(start, text, size) = '\0';
        if (text_width(canvas, start, font) <= width)
            low = size;
        else
            high = previous_character(text, size);
    }
    return low;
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
