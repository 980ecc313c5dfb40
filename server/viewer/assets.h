/* The viewer's files, which the build embeds in the program. */
#ifndef SERVER_VIEWER_ASSETS_H
#define SERVER_VIEWER_ASSETS_H

#include <stddef.h>

/* The Content-Security-Policy to send with them. The one outside host serves the basemap, which
 * the page asks for only when the user turns it on. */
#define ASSETS_SECURITY_POLICY                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "                \
    "img-src 'self' blob: data: https://tile.openstreetmap.org; "                                  \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'"

/* All of it is constant, and lives as long as the program. */
typedef struct {
    const char *path; /* "/" for the page, and "/viewer/NAME" for the rest */
    const char *type; /* the value of Content-Type */
    const char *etag; /* the value of ETag, with its quotes */
    const unsigned char *data;
    size_t size;
} Asset;

/* The file at exactly this path of a URL, or NULL. */
const Asset *assets_find(const char *path);

#endif
