/* Tells GPX's elements from those of other namespaces, which GPX 1.0 allows among its own.
 * expat's own handling of namespaces would refuse the many files that use a prefix undeclared. */
#ifndef SERVER_READ_GPX_NAMES_H
#define SERVER_READ_GPX_NAMES_H

#include "server/read/base/cell.h"

enum { GPX_MOST_PREFIXES = 64 };

/* It starts zeroed. Prefixes and namespaces are kept as hashes. */
typedef struct {
    uint64_t root_prefix, root_namespace;
    /* The declarations in force that changed whether a prefix is GPX's, the innermost last. */
    struct {
        uint64_t prefix;
        int depth;
        bool is_gpx;
    } prefixes[GPX_MOST_PREFIXES];
    int count;
} GpxNames;

/* Takes each start tag in turn, with the root at depth 1. Returns the element's name without its
 * prefix, or an empty cell for a foreign element. */
Cell gpx_names_enter(GpxNames *names, int depth, const char *name, const char **attributes);

#endif
