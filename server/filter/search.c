#include "server/filter/search.h"

#include "server/base/bytes.h"
#include "server/model/attribute.h"
#include "server/read/base/cell.h"

#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <wctype.h>

static locale_t unicode; /* NULL where the system has none, and only ASCII letters are folded */

static void find_locale(void) {
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
}

/* Each character that is not ASCII becomes three bytes with their top bits set, of which the first
 * has the next bit set too. As in UTF-8, a match can then start only where a character does. */
static bool fold(const char *text, Bytes *folded) {
    size_t size = strlen(text);
    folded->size = 0;
    if (!bytes_reserve(folded, 3 * size))
        return false;
    char *to = folded->data;
    for (const char *end = text + size; text < end;) {
        int length = (unsigned char)*text < 0x80 ? 1 : utf8_length(text, (size_t)(end - text));
        uint32_t code = (unsigned char)lower_case(*text);
        if (length > 1)
            code &= 0x7f >> length;
        for (int i = 1; i < length; i++)
            code = code << 6 | (text[i] & 0x3f);
        text += length ? length : 1;
        if (code >= 0x80 && unicode)
            code = towlower_l(towupper_l(code, unicode), unicode);
        if (code >= 0x80) {
            *to++ = (char)(0xc0 | (code >> 12 & 0x3f));
            *to++ = (char)(0x80 | (code >> 6 & 0x3f));
        }
        *to++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
    }
    *to = '\0';
    return true;
}

/* A byte for each name, from malloc. NULL when out of memory. */
static uint8_t *match_names(const Names *names, const char *folded_wanted) {
    uint8_t *matches = calloc((size_t)names->count + 1, 1);
    Bytes folded = {0};
    for (uint32_t i = 0; matches && i < names->count && fold(names_at(names, i), &folded); i++)
        matches[i] = strstr(folded.data, folded_wanted) != NULL;
    if (folded.failed) {
        free(matches);
        matches = NULL;
    }
    bytes_clear(&folded);
    return matches;
}

bool search_lines(const Content *content, const char *wanted, uint8_t *listed) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_locale);
    Bytes folded = {0};
    uint8_t *ids = fold(wanted, &folded) ? match_names(&content->ids, folded.data) : NULL;
    uint8_t *groups = ids ? match_names(&content->groups, folded.data) : NULL;
    uint8_t *texts = groups ? match_names(&content->attributes.texts, folded.data) : NULL;
    uint32_t count = texts ? content->lines.count : 0;
    for (uint32_t i = 0; i < content->attributes.names.count; i++) {
        Attribute attribute = attribute_kept(content, i);
        for (uint32_t line = 0; attribute.type == ATTRIBUTE_TEXT && line < count; line++)
            ids[line] |= !isnan(attribute.values[line]) && texts[(uint32_t)attribute.values[line]];
    }
    for (uint32_t line = 0; line < count; line++)
        listed[line] &=
            ids[line] || (content->group_of_line && groups[content->group_of_line[line]]);
    bool done = texts != NULL;
    free(ids);
    free(groups);
    free(texts);
    bytes_clear(&folded);
    return done;
}
