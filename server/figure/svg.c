#include "server/figure/svg.h"

#include "server/figure/text.h"

#include <stdlib.h>
#include <string.h>

static void write_escaped(Bytes *svg, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            bytes_format(svg, "&#%d;", *text);
        else
            bytes_append(svg, text, 1);
    }
}

static void write_texts(Bytes *svg, const Canvas *canvas, Point corner) {
    static const char *const ANCHORS[] = {"start", "middle", "end"};
    bytes_format(
        svg, "<g font-family=\"'" TEXT_FAMILY "', Verdana, sans-serif\" fill=\"#%02x%02x%02x\">\n",
        canvas->ink.r, canvas->ink.g, canvas->ink.b);
    for (const CanvasItem *item = canvas->items; item < canvas->items + canvas->count; item++) {
        if (item->kind != ITEM_TEXT)
            continue;
        Point at = text_anchor(item, item->align);
        bytes_format(
            svg,
            "<text transform=\"translate(%.2f %.2f)%s\" font-size=\"%g\" text-anchor=\"%s\"%s>",
            at.x - corner.x, at.y - corner.y, item->font.turned ? " rotate(-90)" : "",
            item->font.size * canvas->unit, ANCHORS[item->align],
            item->font.bold ? " font-weight=\"bold\"" : "");
        write_escaped(svg, item->data);
        bytes_text(svg, "</text>\n");
    }
    bytes_text(svg, "</g>\n");
}

/* The number in an id such as "image12", if `at` starts one or a reference to one. */
static const char *number_of_id(const char *at) {
    if (strncmp(at, " id=\"", 5) == 0)
        at += 5;
    else if (*at == '#')
        at++;
    else
        return NULL;
    at += strspn(at, "abcdefghijklmnopqrstuvwxyz-");
    return *at >= '0' && *at <= '9' ? at : NULL;
}

/* Cairo numbers its surfaces across the process. Here they count from 0, in order of mention. */
static bool write_renumbered(Bytes *svg, const char *from, const char *end) {
    Bytes seen = {0};
    for (const char *at = from; (at += strcspn(at, " #")) < end; at++) {
        const char *digits = number_of_id(at);
        if (!digits)
            continue;
        char *after;
        unsigned long number = strtoul(digits, &after, 10);
        size_t index = 0;
        while (index < seen.size && memcmp(seen.data + index, &number, sizeof number) != 0)
            index += sizeof number;
        if (index == seen.size)
            bytes_append(&seen, &number, sizeof number);
        bytes_append(svg, from, (size_t)(digits - from));
        bytes_format(svg, "%zu", index / sizeof number);
        from = after;
    }
    bytes_append(svg, from, (size_t)(end - from));
    bool whole = !seen.failed;
    bytes_clear(&seen);
    return whole;
}

bool svg_finish(const char *painted, const Canvas *canvas, Point corner, Bytes *svg) {
    const char *root = strstr(painted, "<svg"), *end = strstr(painted, "</svg>");
    const char *body = root ? strchr(root, '\n') : NULL;
    if (!body || !end)
        return false;
    bytes_append(svg, painted, (size_t)(++body - painted));
    if (*canvas->title) {
        bytes_text(svg, "<title>");
        write_escaped(svg, canvas->title);
        bytes_text(svg, "</title>\n");
    }
    if (!write_renumbered(svg, body, end))
        return false;
    write_texts(svg, canvas, corner);
    return bytes_text(svg, end);
}
