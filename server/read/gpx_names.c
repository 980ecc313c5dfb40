#include "server/read/gpx_names.h"

#include <xxhash.h>

/* No prefix, and no namespace, have this hash. */
enum { NONE = 0 };

static uint64_t hash_of(const char *text, size_t size) {
    return size ? XXH3_64bits(text, size) : NONE;
}

/* Whether the attribute declares a namespace, and if so for which prefix. */
static bool declares(const char *attribute, uint64_t *prefix) {
    if (strncmp(attribute, "xmlns", 5) != 0 || (attribute[5] && attribute[5] != ':'))
        return false;
    *prefix = attribute[5] ? hash_of(attribute + 6, strlen(attribute + 6)) : NONE;
    return true;
}

/* Merged files mix the two versions, and careless writers put elements in no namespace. */
static bool is_gpx_namespace(const GpxNames *names, const char *uri) {
    return !*uri || hash_of(uri, strlen(uri)) == names->root_namespace ||
           cell_among(cell_of(uri),
                      "http://www.topografix.com/gpx/1/0 http://www.topografix.com/gpx/1/1");
}

static bool is_gpx_prefix(const GpxNames *names, uint64_t prefix) {
    for (int i = names->count; i-- > 0;)
        if (names->prefixes[i].prefix == prefix)
            return names->prefixes[i].is_gpx;
    return prefix == NONE || prefix == names->root_prefix;
}

static void note_root(GpxNames *names, uint64_t prefix, const char **attributes) {
    names->root_prefix = prefix;
    for (uint64_t declared; attributes[0]; attributes += 2)
        if (declares(attributes[0], &declared) && declared == prefix)
            names->root_namespace = hash_of(attributes[1], strlen(attributes[1]));
}

static void note_declarations(GpxNames *names, int depth, const char **attributes) {
    while (names->count && names->prefixes[names->count - 1].depth >= depth)
        names->count--;
    for (uint64_t prefix; attributes[0] && names->count < GPX_MOST_PREFIXES; attributes += 2) {
        if (!declares(attributes[0], &prefix))
            continue;
        bool is_gpx = is_gpx_namespace(names, attributes[1]);
        if (is_gpx == is_gpx_prefix(names, prefix))
            continue;
        names->prefixes[names->count].prefix = prefix;
        names->prefixes[names->count].depth = depth;
        names->prefixes[names->count++].is_gpx = is_gpx;
    }
}

Cell gpx_names_enter(GpxNames *names, int depth, const char *name, const char **attributes) {
    const char *colon = strchr(name, ':');
    uint64_t prefix = colon ? hash_of(name, (size_t)(colon - name)) : NONE;
    if (depth == 1)
        note_root(names, prefix, attributes);
    note_declarations(names, depth, attributes);
    return is_gpx_prefix(names, prefix) ? cell_of(colon ? colon + 1 : name) : CELL_EMPTY;
}
