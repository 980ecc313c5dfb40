#include "server/read/base/cell.h"

static const char NO_BREAK_SPACE[] = "\xc2\xa0", BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

static bool is_blank(char c) {
    /* 0x1a ends a DOS text file. */
    return c == ' ' || (c >= '\t' && c <= '\r') || c == '\0' || c == 0x1a;
}

Cell cell_trim(Cell cell) {
    while (cell.size) {
        if (is_blank(cell.text[0]))
            cell = cell_after(cell, 1);
        else if (is_blank(cell.text[cell.size - 1]))
            cell.size--;
        else if (!((cell.text[0] | cell.text[cell.size - 1]) & 0x80) ||
                 !(cell_drop_prefix(&cell, NO_BREAK_SPACE) ||
                   cell_drop_suffix(&cell, NO_BREAK_SPACE) ||
                   cell_drop_prefix(&cell, BYTE_ORDER_MARK)))
            break;
    }
    return cell;
}

Cell cell_cut(Cell cell, uint32_t size) {
    if (cell.size <= size)
        return cell;
    while (size && (cell.text[size] & 0xc0) == 0x80)
        size--;
    return (Cell){cell.text, size};
}

bool cell_equal_folded(Cell a, Cell b) {
    if (a.size != b.size)
        return false;
    /* The analyser does not know that strlen stops within a literal. */
    for (uint32_t i = 0; i < a.size; i++)
        // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage)
        if (lower_case(a.text[i]) != lower_case(b.text[i]))
            return false;
    return true;
}

int cell_index(Cell cell, const char *words) {
    for (int index = 0; *words; index++) {
        uint32_t size = 0;
        while (words[size] && words[size] != ' ')
            size++;
        if (cell_equal_folded(cell, (Cell){words, size}))
            return index;
        words += size + (words[size] == ' ');
    }
    return -1;
}

bool cell_among(Cell cell, const char *words) {
    return cell_index(cell, words) >= 0;
}

bool cell_drop_prefix(Cell *cell, const char *word) {
    Cell prefix = cell_of(word);
    if (cell->size < prefix.size || !cell_equal_folded((Cell){cell->text, prefix.size}, prefix))
        return false;
    *cell = cell_after(*cell, prefix.size);
    return true;
}

bool cell_drop_suffix(Cell *cell, const char *word) {
    Cell suffix = cell_of(word);
    if (cell->size < suffix.size ||
        !cell_equal_folded(cell_after(*cell, cell->size - suffix.size), suffix))
        return false;
    cell->size -= suffix.size;
    return true;
}

bool cell_is_missing(Cell cell) {
    cell = cell_trim(cell);
    uint32_t marks = 0;
    while (marks < cell.size && cell.text[marks] && strchr("*-.?:#", cell.text[marks]))
        marks++;
    /* Weather services write M or MM. An infinite value cannot be drawn either. */
    return marks == cell.size || cell_equal(cell, cell_of("M")) ||
           cell_equal(cell, cell_of("MM")) ||
           (cell.size <= 9 &&
            cell_among(cell, "na nan null n/a none nil nat -nan <na> n.a. n.a nd missing \\n inf "
                             "+inf -inf infinity +infinity -infinity #n/a #div/0! #value! #ref! "
                             "#num! #name? #null! #nv \u2013 \u2014 \u2026"));
}

int utf8_length(const char *text, size_t size) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text[0];
    if (lead < 0x80)
        return 1;
    int length = lead < 0xc0 || lead > 0xf7 ? 0 : 2 + (lead >= 0xe0) + (lead >= 0xf0);
    if (length == 0 || (size_t)length > size)
        return 0;
    uint32_t code = lead & (0x7fu >> length);
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

bool cell_is_text(Cell cell) {
    for (uint32_t at = 0; at < cell.size;) {
        int length = cell.text[at] ? utf8_length(cell.text + at, cell.size - at) : 0;
        if (length == 0)
            return false;
        at += (uint32_t)length;
    }
    return true;
}
