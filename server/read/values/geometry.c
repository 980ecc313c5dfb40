#include "server/read/values/geometry.h"

#include "server/read/base/limits.h"
#include "server/read/values/number.h"

static const char POINT_WORDS[] = "point multipoint";
static const char LINE_WORDS[] = "linestring multilinestring polygon multipolygon linearring "
                                 "geometrycollection multicurve triangle";
static const char CURVE_WORDS[] = "circularstring compoundcurve curvepolygon multisurface";

static Cell take_word(Cell *text) {
    Cell word = {text->text, 0};
    while (word.size < text->size && is_letter(text->text[word.size]))
        word.size++;
    *text = cell_after(*text, word.size);
    return word;
}

/* PostGIS writes LINESTRINGM where the standard has LINESTRING M. */
static Cell take_keyword(Cell *text) {
    Cell word = take_word(text);
    cell_drop_suffix(&word, "m");
    cell_drop_suffix(&word, "z");
    return word;
}

static void drop_srid(Cell *text) {
    const char *end = cell_drop_prefix(text, "srid=") ? memchr(text->text, ';', text->size) : NULL;
    if (end)
        *text = cell_after(*text, (uint32_t)(end + 1 - text->text));
}

static const char *find(Cell text, const char *word) {
    return memmem(text.text, text.size, word, strlen(word));
}

bool geometry_pair(Cell cell, Point *pair) {
    if (cell_drop_prefix(&cell, "(") && !cell_drop_suffix(&cell, ")"))
        return false;
    const char *end = number_scan(cell.text, cell.text + cell.size, &pair->x);
    Cell rest = end ? cell_after(cell, (uint32_t)(end - cell.text)) : CELL_EMPTY;
    return cell_drop_prefix(&rest, ",") && number_plain(cell_trim(rest), &pair->y) &&
           isfinite(pair->x + pair->y);
}

GeometryKind geometry_kind(Cell cell) {
    Point pair;
    if (cell.size < 2)
        return HOLDS_NO_GEOMETRY;
    if (geometry_pair(cell, &pair))
        return HOLDS_POINT;
    char first = cell.text[0], last = cell.text[cell.size - 1];
    if (first == '{')
        return last == '}' && find(cell, "coordinates") ? HOLDS_LINES : HOLDS_NO_GEOMETRY;
    if (first == '[') {
        char second = cell_trim(cell_after(cell, 1)).text[0];
        return last == ']' && (second == '[' || second == '(' || second == ']') ? HOLDS_LINES
                                                                                : HOLDS_NO_GEOMETRY;
    }
    if (last != ')' && !cell_drop_suffix(&cell, " empty"))
        return HOLDS_NO_GEOMETRY;
    drop_srid(&cell);
    Cell word = take_keyword(&cell);
    if (cell_among(word, "point"))
        return HOLDS_POINT;
    return cell_among(word, POINT_WORDS) || cell_among(word, LINE_WORDS) ||
                   cell_among(word, CURVE_WORDS)
               ? HOLDS_LINES
               : HOLDS_NO_GEOMETRY;
}

static inline bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool take_coordinate(Cell *text, double *value) {
    const char *end = number_scan(text->text, text->text + text->size, value);
    if (end)
        *text = cell_after(*text, (uint32_t)(end - text->text));
    else if (!cell_among(take_word(text), "nan null none na"))
        return false;
    *value = end && isfinite(*value) ? *value : NAN;
    return text->size && (is_space(text->text[0]) || strchr(",)]", text->text[0]));
}

/* WKT has spaces between coordinates, and lists have commas. */
static bool take_position(Cell *text, Point *position) {
    int count = 0;
    bool commas = false;
    for (double value; take_coordinate(text, &value);) {
        if (count < 2)
            *(count ? &position->y : &position->x) = value;
        count++;
        *text = cell_trim(*text);
        commas |= count == 1 && text->size && text->text[0] == ',';
        if (commas && cell_drop_prefix(text, ","))
            *text = cell_trim(*text);
        else if (commas || text->size == 0 || strchr(",)]", text->text[0]))
            return count >= 2 && count <= 4;
    }
    return false;
}

/* In GeoJSON, moves to the next list of coordinates. False if there is none. */
static bool seek_coordinates(GeometryWalk *walk) {
    const char *key = find(walk->rest, "coordinates");
    Cell rest = key ? cell_after(walk->rest, (uint32_t)(key - walk->rest.text)) : CELL_EMPTY;
    const char *list = memchr(rest.text, '[', rest.size);
    if (list)
        walk->rest = cell_after(rest, (uint32_t)(list - rest.text));
    return list != NULL;
}

/* Takes a keyword, a bracket or a separator. */
static bool take_structure(GeometryWalk *walk) {
    Cell *rest = &walk->rest;
    char c = rest->text[0];
    if (is_letter(c)) {
        drop_srid(rest);
        Cell word = take_keyword(rest);
        if (word.size == 0 || cell_among(word, "empty"))
            return true;
        walk->points_only = cell_among(word, POINT_WORDS);
        walk->is_wkt = true;
        return walk->points_only || cell_among(word, LINE_WORDS);
    }
    *rest = cell_after(*rest, 1);
    if (c == '(' || c == '[')
        return ++walk->depth <= LIMIT_NESTING;
    if (c == ')' || c == ']') {
        /* In a list, the first bracket after a position is that position's own. */
        walk->in_part &= !walk->is_wkt && walk->after_position;
        walk->after_position = false;
        return walk->depth-- > 0;
    }
    return is_space(c) || (c == ',' && walk->depth > 0);
}

GeometryStep geometry_next(GeometryWalk *walk, Point *position) {
    Cell *rest = &walk->rest;
    if (!walk->is_object && walk->depth == 0 && rest->size && rest->text[0] == '{') {
        walk->is_object = true;
        walk->points_only =
            find(*rest, "Point") && !find(*rest, "LineString") && !find(*rest, "Polygon");
    }
    while (rest->size && (!walk->is_object || walk->depth || seek_coordinates(walk))) {
        char c = rest->text[0];
        if (!is_digit(c) && c != '-' && c != '+' && c != '.' && lower_case(c) != 'n') {
            if (!take_structure(walk))
                return GEOMETRY_MALFORMED;
            continue;
        }
        if (walk->depth == 0 || !take_position(rest, position))
            return GEOMETRY_MALFORMED;
        bool first = !walk->in_part;
        walk->in_part = walk->after_position = true;
        return walk->points_only ? GEOMETRY_POINT : first ? GEOMETRY_FIRST : GEOMETRY_NEXT;
    }
    return walk->depth == 0 ? GEOMETRY_END : GEOMETRY_MALFORMED;
}
