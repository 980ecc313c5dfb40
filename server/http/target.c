#include "server/http/target.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static int hex_value(char c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    c |= 0x20;
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

/* The byte that the escape at `text` stands for, or -1. */
static int escaped_byte(const char *text) {
    int high = text[0] == '%' ? hex_value(text[1]) : -1;
    int low = high < 0 ? -1 : hex_value(text[2]);
    return low < 0 ? -1 : high * 16 + low;
}

/* Refuses overlong forms, surrogates and code points past U+10FFFF too. */
static bool is_utf8(const char *text) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    for (const unsigned char *byte = (const unsigned char *)text; *byte;) {
        int more = (*byte >= 0xc0) + (*byte >= 0xe0) + (*byte >= 0xf0);
        if ((*byte & 0xc0) == 0x80)
            return false;
        uint32_t point = *byte++ & (0x7fU >> more);
        for (int i = 0; i < more; i++) {
            if ((*byte & 0xc0) != 0x80)
                return false;
            point = point << 6 | (*byte++ & 0x3f);
        }
        if (point < least[more] || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))
            return false;
    }
    return true;
}

/* Decodes in place. Returns NULL, or what is wrong with the text. */
static const char *decode(char *text, bool plus_is_space) {
    char *out = text;
    int bits = 0;
    for (const char *in = text; *in; in++) {
        int byte = (unsigned char)*in;
        if (byte == '%') {
            byte = escaped_byte(in);
            if (byte < 0)
                return "has a % without two hex digits after it. Write a percent sign as %25";
            if (byte == 0)
                return "has %00, which no name or value can hold";
            in += 2;
        } else if (byte <= ' ' || byte == 0x7f) {
            return "has a raw space or control character. Percent-encode it, such as %20";
        } else if (byte == '+' && plus_is_space) {
            byte = ' ';
        }
        bits |= byte;
        *out++ = (char)byte;
    }
    *out = '\0';
    return bits < 0x80 || is_utf8(text) ? NULL : "is not UTF-8";
}

static bool parse_path(char *path, Target *target, Error *error) {
    for (char *segment; (segment = strsep(&path, "/"));) {
        if (target->segment_count == TARGET_MAX_SEGMENTS)
            return error_set(error, ERROR_NOT_FOUND, "No route has so long a path.");
        const char *fault = decode(segment, false);
        if (fault)
            return error_set(error, ERROR_PARAMETER, "The path %s.", fault);
        if (strcmp(segment, ".") == 0 || strcmp(segment, "..") == 0)
            return error_set(error, ERROR_PARAMETER, "The path has a \"%s\" segment.", segment);
        target->segments[target->segment_count++] = segment;
    }
    return true;
}

static bool parse_pair(char *name, Target *target, Error *error) {
    char *value = strchrnul(name, '=');
    if (*value)
        *value++ = '\0';
    const char *fault = decode(name, true);
    if (fault)
        return error_set(error, ERROR_PARAMETER, "The name of a parameter %s.", fault);
    if (name[0] == '_')
        return true;
    /* A token holds no space, and one in base64 may well hold a plus. */
    bool is_token = strcmp(name, "token") == 0;
    fault = decode(value, !is_token);
    if (fault)
        return error_set(error, ERROR_PARAMETER, "The value of %.64s %s.", name, fault);
    if (is_token && target->token)
        return error_set(error, ERROR_PARAMETER, "token is given twice. Give it once.");
    if (is_token)
        target->token = value;
    else if (target->query_count == HTTP_MAX_PAIRS)
        return error_set(error, ERROR_PARAMETER, "There are more than %d parameters.",
                         HTTP_MAX_PAIRS);
    else
        target->query[target->query_count++] = (HttpPair){name, value};
    return true;
}

static size_t most_pairs(const char *text) {
    size_t count = 1;
    while (count < HTTP_MAX_PAIRS && (text = strchr(text, '&'))) {
        text++;
        count++;
    }
    return count;
}

size_t target_room(const char *text) {
    return most_pairs(text) * sizeof(HttpPair) + strlen(text) + 1;
}

bool target_parse(const char *text, void *room, Target *target, Error *error) {
    *target = (Target){.query = room};
    char *query = memcpy(target->query + most_pairs(text), text, strlen(text) + 1);
    char *path = strsep(&query, "?");
    if (path[0] == '/') {
        path++;
    } else if (strncasecmp(path, "http://", 7) == 0 || strncasecmp(path, "https://", 8) == 0) {
        char *authority = strchr(path, '/') + 2;
        path = strchrnul(authority, '/');
        if (*path)
            *path++ = '\0';
        const char *fault = decode(authority, false);
        if (fault)
            return error_set(error, ERROR_PARAMETER, "The host %s.", fault);
        target->authority = authority;
    } else {
        return error_set(error, ERROR_PARAMETER, "The path must start with a slash.");
    }
    if (!parse_path(path, target, error))
        return false;
    for (char *pair; (pair = strsep(&query, "&"));)
        if (*pair && !parse_pair(pair, target, error))
            return false;
    return true;
}

/* One segment of a pattern. */
typedef struct {
    bool captures;
    const char *literal; /* all of it, or what follows the capture */
    size_t size;
} Piece;

/* Reads the segment after the slash at `*pattern`, and moves on to the next slash or the end. */
static Piece next_piece(const char **pattern) {
    const char *start = *pattern + 1;
    bool captures = *start == '{';
    const char *literal = captures ? strchr(start, '}') + 1 : start;
    *pattern = strchrnul(literal, '/');
    return (Piece){captures, literal, (size_t)(*pattern - literal)};
}

bool target_matches(const Target *target, size_t first, const char *pattern) {
    for (size_t i = first; i < target->segment_count; i++) {
        if (!*pattern)
            return false;
        Piece piece = next_piece(&pattern);
        size_t size = strlen(target->segments[i]);
        if (piece.captures ? size <= piece.size : size != piece.size)
            return false;
        if (memcmp(target->segments[i] + size - piece.size, piece.literal, piece.size) != 0)
            return false;
    }
    return !*pattern;
}

void target_capture(Target *target, size_t first, const char *pattern,
                    const char *captures[HTTP_MAX_CAPTURES]) {
    size_t count = 0;
    for (size_t i = first; i < target->segment_count && count < HTTP_MAX_CAPTURES; i++) {
        Piece piece = next_piece(&pattern);
        if (!piece.captures)
            continue;
        char *segment = target->segments[i];
        segment[strlen(segment) - piece.size] = '\0';
        captures[count++] = segment;
    }
}

void target_hide_tokens(char *text) {
    /* Matching anywhere also covers near misses, such as "access_token=" and a second "?". */
    static const char word[] = "token=";
    size_t matched = 0;
    while (*text) {
        int byte = escaped_byte(text);
        int letter = tolower(byte < 0 ? (unsigned char)*text : byte);
        text += byte < 0 ? 1 : 3;
        matched = letter == word[matched] ? matched + 1 : letter == word[0];
        if (word[matched])
            continue;
        matched = 0;
        while (*text && *text != '&')
            *text++ = '*';
    }
}
